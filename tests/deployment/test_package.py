import json
import re
from zipfile import ZipFile

import pytest

from harness import ROOT
from harness.installation import Installation, simulated_file


def test_the_wheel_holds_every_file_of_the_product(wheel, source):
    places = dict.fromkeys(("diary", "scoring", "sleepweb"), "")
    places |= dict.fromkeys(("docs", "static", "templates"), "sleepweb/")
    expected = {
        prefix + path.relative_to(source).as_posix()
        for name, prefix in places.items()
        for path in (source / name).rglob("*")
        if path.is_file()
    }
    held = {name for name in ZipFile(wheel).namelist() if ".dist-info/" not in name}
    assert held == expected


@pytest.fixture(params=["wheel", "git"])
def command(request, install):
    if request.param == "wheel":
        return request.getfixturevalue("command_from_wheel")
    if not (ROOT / ".git").exists():
        pytest.skip("This is no git checkout.")
    return install(f"git+{ROOT.as_uri()}")


def test_an_installed_command_serves_and_scores(command, tmp_path):
    with Installation(tmp_path, [command], XDG_DATA_HOME=str(tmp_path), HOME=str(tmp_path)) as site:
        del site.env["SLEEPWEB_DATA_DIR"]
        site.serve()
        (tmp_path / "days.csv").write_bytes(simulated_file(0))
        id = site.upload(simulated_file(0))
        printed = json.loads(site.output("score", "days.csv", "--units", "actiwatch", "--json"))
        assert site.outcome(id)["status"] == "scored"
        served = site.json("GET", f"recordings/{id}/nights/")
        minutes = [[n["total_sleep_minutes"] for n in s["nights"]] for s in (printed, served)]
        assert minutes[0] == minutes[1] and len(minutes[0]) == 3

        started = site.log.read_text()
        assert f"Its data is in {tmp_path.resolve()}/" in started
        welcome = site.request("GET", re.search(r"/welcome/\w+/", started)[0])
        assets = re.findall(r'"(/static/[^"]+)"', welcome.text)
        assert welcome.status_code == 200 and assets
        for asset in [*assets, "/static/plotly/plotly.min.js"]:
            assert site.request("GET", asset).status_code == 200, asset
