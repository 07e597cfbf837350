import json

from sleepweb.cli import main


def test_an_ambiguity_names_the_flag_that_settles_it(tmp_path, capsys):
    path = tmp_path / "table.csv"
    path.write_text("time,activity\n04/03/2024 10:00,5\n04/03/2024 10:01,\n04/03/2024 10:02,7\n")
    assert main(["inspect", str(path)]) == 1
    (message,) = capsys.readouterr().err.splitlines()
    assert "--date-order" in message

    assert main(["inspect", str(path), "--date-order", "dmy"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (facts["start"], facts["epoch_seconds"]) == ("2024-03-04T10:00:00", 60)
    assert (facts["n_epochs"], facts["n_missing"], facts["activity_sum"]) == (3, 1, 12)
