"""The container files, read as text and then run without containers. No image is built."""

import json
import re
import shlex
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
import yaml

from harness import ROOT
from harness.installation import Installation, simulated_file
from harness.servers import PostgreSQL, Redis, wait_for

TEXT = (ROOT / "docker-compose.yml").read_text()
HOST = "sleep.hospital.test"
DOTENV = {"POSTGRES_PASSWORD": "p@ss/w:rd #1", "SLEEPWEB_ALLOWED_HOSTS": HOST}
VARIABLE = re.compile(r"\$\{(\w+):([-?])([^}]*)\}")


def fill_in(node):
    if isinstance(node, dict):
        return {key: fill_in(value) for key, value in node.items()}
    if isinstance(node, list):
        return [fill_in(value) for value in node]
    if isinstance(node, str):
        return VARIABLE.sub(lambda m: DOTENV[m[1]] if m[2] == "?" else m[3], node)
    return node


@pytest.fixture
def services():
    return fill_in(yaml.safe_load(TEXT))["services"]


@pytest.fixture
def image(dockerfile):
    return dict(dockerfile[-1])


def test_no_secret_has_a_default(dockerfile):
    environments = [s.get("environment", {}) for s in yaml.safe_load(TEXT)["services"].values()]
    secret = re.compile("PASSWORD|SECRET|KEY|TOKEN")
    values = [v for env in environments for name, v in env.items() if secret.search(name)]
    assert values and all(VARIABLE.fullmatch(value)[2] == "?" for value in values)
    assert not re.search(r"://\w*:[^@/\s]+@", TEXT) and not secret.search(str(dockerfile))


def test_only_the_site_is_published_and_only_on_loopback(services):
    ports = {name: service["ports"] for name, service in services.items() if "ports" in service}
    assert ports == {"web": ["127.0.0.1:8000:8000"]}


def test_state_is_on_volumes_and_nothing_runs_as_root(services, image):
    assert int(image["USER"].split(":")[0]) > 0
    assert f"SLEEPWEB_DATA_DIR={image['VOLUME']}" in image["ENV"]
    for name in ("web", "worker"):
        assert services[name]["volumes"] == [f"data:{image['VOLUME']}"]
        assert "user" not in services[name]
    assert services["postgres"]["volumes"] == ["database:/var/lib/postgresql/data"]
    assert set(yaml.safe_load(TEXT)["volumes"]) == {"data", "database"}


def test_the_build_context_is_what_the_dockerfile_copies(dockerfile):
    copied = {shlex.split(rest)[0] for keyword, rest in dockerfile[0] if keyword == "COPY"}
    rules = (ROOT / ".dockerignore").read_text().splitlines()
    assert "*" in rules and copied == {rule[1:] for rule in rules if rule.startswith("!")}


def test_uploads_go_through_redis_to_two_workers(services, image, command_from_wheel, tmp_path):
    """Every command, setting and health check is the file's own, but for addresses and paths."""
    web, worker, database = services["web"], services["worker"], services["postgres"]["environment"]
    assert web["environment"] == worker["environment"]
    with ExitStack() as stack:
        postgresql = PostgreSQL(password=database["POSTGRES_PASSWORD"])
        stack.enter_context(postgresql).new_database(database["POSTGRES_DB"])
        redis = stack.enter_context(Redis(services["redis"]["command"]))
        site = stack.enter_context(Installation(tmp_path, [command_from_wheel]))
        local = {
            "postgres:5432": f"127.0.0.1:{postgresql.port}",
            "redis:6379": f"127.0.0.1:{redis.port}",
            "5432": str(postgresql.port),
            "6379": str(redis.port),
            "8000": str(site.port),
            "0.0.0.0": "127.0.0.1",
            "python": sys.executable,
        }

        def here(words, replica=0):
            swaps = local | {"/tmp/heartbeat": str(tmp_path / f"heartbeat-{replica}")}
            pattern = "|".join(map(re.escape, swaps))
            return [re.sub(pattern, lambda m: swaps[m[0]], word) for word in words]

        def passes(test, replica=0):
            kind, *words = here(test, replica)
            return subprocess.run(words, shell=kind == "CMD-SHELL").returncode == 0

        site.env |= zip(web["environment"], here(web["environment"].values()), strict=True)
        web_check = ["CMD", *json.loads(image["HEALTHCHECK"].partition(" CMD ")[2])]
        worker_check = worker["healthcheck"]["test"]
        assert not passes(web_check) and not passes(worker_check)
        assert all(passes(services[name]["healthcheck"]["test"]) for name in ("postgres", "redis"))

        # All at once, on an empty database.
        assert {web["command"][0], worker["command"][0]} == {Path(command_from_wheel).name}
        replicas = range(int(worker["deploy"]["replicas"]))
        for replica in replicas:
            site.start(*here(worker["command"], replica)[1:])
        site.wait_until_healthy(site.start(*here(web["command"])[1:]))
        assert passes(web_check)
        wait_for(lambda: all(passes(worker_check, r) for r in replicas), "healthy workers")

        plain = site.request("GET", "/login/", headers={"Host": HOST})
        assert (plain.status_code, plain.headers["Location"]) == (301, f"https://{HOST}/login/")
        site.headers = {"Host": HOST, "X-Forwarded-Proto": "https"}
        link = re.search(f"https://{HOST}(/welcome/.*)", site.log.read_text())
        login = site.request("GET", link[1])
        assert "Secure" in login.headers["Set-Cookie"]
        assert "max-age" in login.headers["Strict-Transport-Security"]

        ids = []

        def both_have_scored():
            batch = [site.upload(simulated_file(len(ids) + n)) for n in range(4)]
            assert [site.outcome(id)["status"] for id in batch] == ["scored"] * 4
            ids.extend(batch)
            with postgresql.connect(database["POSTGRES_DB"]) as connection:
                return (
                    len(connection.execute("SELECT DISTINCT worker FROM jobs_job").fetchall()) == 2
                )

        wait_for(both_have_scored, "both workers to take a job")
        assert len(site.json("GET", f"recordings/{ids[0]}/nights/")["nights"]) == 3
        assert redis.client.info("commandstats")["cmdstat_lpush"]["calls"] >= len(ids)
