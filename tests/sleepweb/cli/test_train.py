import csv
import json
import subprocess
import sys
from datetime import datetime, timedelta

import numpy as np
import pytest

from harness.realdata import real
from scoring.engines.model import Model
from scoring.training.simulate import bed_night, chest_night
from sleepweb.cli import main

START = datetime(2025, 6, 2, 23)
QUICK = ["--set", "restarts=1"]


def write_nights(folder, simulate, count):
    rows, nights = ["subject,recording,labels"], []
    for n in range(count):
        nights.append(simulate(START + timedelta(days=n), 1, n))
        (folder / f"{n}.edf").write_bytes(nights[-1].edf())
        (folder / f"{n}.csv").write_bytes(nights[-1].labels_csv())
        rows.append(f"s{n},{n}.edf,{n}.csv")
    (folder / "manifest.csv").write_text("\n".join(rows))
    return nights


def train(folder, engine, *more):
    return main(["train", engine, str(folder / "manifest.csv"), "--out", str(folder / "m"), *more])


def test_train_then_score_with_the_model(tmp_path, capsys):
    write_nights(tmp_path, chest_night, 3)
    assert train(tmp_path, "cardiorespiratory", *QUICK) == 0
    printed = capsys.readouterr().out
    assert all(
        text in printed for text in ("1,027 inputs", "Usual engine", "Always asleep", "Simulated")
    )
    unseen = chest_night(START, 1, seed=9)
    (tmp_path / "new.edf").write_bytes(unseen.edf())
    files = [str(tmp_path / name) for name in ("new.edf", "m", "epochs.csv")]
    assert main(["score", files[0], "--model", files[1], "--epochs", files[2], "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["scoring"]["model"] == Model.from_bytes((tmp_path / "m").read_bytes()).fingerprint
    assert result["nights"][0]["total_sleep_minutes"] == pytest.approx(
        unseen.asleep.sum() / 2, abs=4
    )
    assert len(list(csv.DictReader((tmp_path / "epochs.csv").read_text().splitlines()))) == 180


def test_labels_from_a_wrist_recording_are_aligned_by_time(tmp_path, capsys):
    for n, night in enumerate(write_nights(tmp_path, lambda *a: bed_night(*a, ["top"]), 2)):
        # Worn before and after the bed's hour, since Oakley leaves a file's ends unscored.
        counts = np.pad(np.where(night.asleep, 0, 60), (60, 10), constant_values=200)
        times = [night.start + timedelta(seconds=30 * (i - 60)) for i in range(len(counts))]
        rows = [
            f"{time},{count + i % 2}"
            for i, (time, count) in enumerate(zip(times, counts, strict=True))
        ]
        (tmp_path / f"{n}.csv").write_text("\n".join(["time,activity", *rows]))
    assert train(tmp_path, "bed", "--json", "--units", "actiwatch", *QUICK) == 0
    card = json.loads(capsys.readouterr().out)
    assert [(r["labels"], r["hours"]) for r in card["data"]["recordings"]] == [
        ("wrist recording", 1)
    ] * 2
    assert card["results"]["model"]["kappa"] > 0.4


def test_a_bare_table_of_x_y_z_is_one_night_in_bed_to_a_bed_model(tmp_path, capsys):
    nights = write_nights(tmp_path, lambda *a: bed_night(*a, ["top"], 5), 2)
    for n, night in enumerate(nights):
        samples = np.column_stack([values for values, *_ in night.channels.values()]).tolist()
        rows = (
            f"{night.start + timedelta(seconds=i / 5):%FT%T.%f},{x:.4f},{y:.4f},{z:.4f}"
            for i, (x, y, z) in enumerate(samples)
        )
        (tmp_path / f"{n}.txt").write_text("\n".join(["time,x,y,z", *rows]))
    (tmp_path / "manifest.csv").write_text(
        "subject,recording,labels,sensors\na,0.txt,0.csv,sensor=duvet\nb,1.edf,1.csv,Bed top=duvet"
    )
    assert train(tmp_path, "bed", *QUICK) == 0
    assert "trees on duvet" in capsys.readouterr().out
    assert main(["score", str(tmp_path / "1.txt"), "--model", str(tmp_path / "m"), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["scoring"]["rest_engine"], result["summary"]["valid_nights"]) == ("whole", 1)
    assert result["nights"][0]["total_sleep_minutes"] == pytest.approx(
        night.asleep.sum() / 2, abs=4
    )


@pytest.mark.realdata
def test_real_beats_and_stages_train_as_they_come(tmp_path, capsys):
    folder = real("labelled/slpdb")
    names = [f"slp{number}.csv.gz" for number in ("03", "48", "59", "66")]
    rows = [f"{name},{folder / 'rr' / name},{folder / name}" for name in names[:3]]
    (tmp_path / "manifest.csv").write_text("\n".join(["subject,recording,labels", *rows]))
    assert train(tmp_path, "cardiorespiratory", *QUICK) == 0
    assert "Architecture HRV" in capsys.readouterr().out
    unseen = str(folder / "rr" / names[3])
    assert main(["score", unseen, "--model", str(tmp_path / "m"), "--json"]) == 0
    (night,) = json.loads(capsys.readouterr().out)["nights"]
    assert 0 < night["total_sleep_minutes"] < night["time_in_bed_minutes"] == 220


def test_labels_with_an_offset_match_a_recording_with_no_zone(tmp_path, capsys):
    nights = write_nights(tmp_path, lambda *a: bed_night(*a, ["top"]), 2)
    for n, night in enumerate(nights):
        shifted = night.labels_csv().replace(b"0,", b"0+02:00,")
        (tmp_path / f"{n}.csv").write_bytes(shifted)
    assert train(tmp_path, "bed", "--json", *QUICK) == 0
    assert json.loads(capsys.readouterr().out)["data"]["hours"] == 2


@pytest.mark.parametrize(
    ("manifest", "more", "message"),
    [
        ("who,file\n1,2", [], "needs the columns subject, recording, labels"),
        ("subject,recording,labels\n", [], "Too few recordings"),
        ("subject,recording,labels\ns,0.edf,0.csv", [], "Too few recordings"),
        ("subject,recording,labels\ns,9.edf,0.csv", [], "Line 2: There is no file"),
        ("subject,recording,labels\ns,0.edf,", [], "Line 2: The labels cell is empty"),
        ("subject,recording,labels\ns,0.edf,0.edf", [], "0.edf: No sleep stages were found"),
        ("subject,recording,labels\ns,0.edf,0.csv", ["--set", "trees=0"], "trees must lie between"),
        ("subject,recording,labels\ns,0.edf,0.csv", ["--out", "0.edf"], "would overwrite"),
    ],
)
def test_bad_input_gets_one_line(tmp_path, capsys, monkeypatch, manifest, more, message):
    monkeypatch.chdir(tmp_path)
    write_nights(tmp_path, lambda *a: bed_night(*a, ["top"]), 1)
    (tmp_path / "manifest.csv").write_text(manifest)
    assert train(tmp_path, "bed", *more) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert not (tmp_path / "m").exists()


def test_it_loads_neither_django_nor_scikit_learn_to_start():
    check = "import sys, sleepweb.cli.train; sys.exit(bool({'django', 'sklearn'} & {*sys.modules}))"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0
