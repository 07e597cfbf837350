from dataclasses import replace

import pytest

from scoring import formats
from scoring.engines.needs import is_body_or_bed_sensor
from scoring.formats.raw.labels import stillness_means_removal
from scoring.formats.raw.source import Stream
from scoring.formats.simulate import simulate
from scoring.placement import Placement
from scoring.wear import worn

TEXTS = {
    Placement.UNSTATED: ["", "  "],
    Placement.WRIST: [
        *("Wrist", "LeftWrist", "left", "Right arm", "Non-Dominant", "left non-dominant"),
        *("non-dominant hand", "wrist, in bed", "Poignet gauche", "linkes Handgelenk", "MUÑECA"),
        *("polso", "pulso não dominante", "rechts"),
    ],
    Placement.CHEST: ["chest", " Chest", "left chest", "Sternum", "tórax", "Brust", "poitrine"],
    Placement.BED: ["bed", "Bed", "bed (left, right)", "under the mattress", "Pillow", "Bett"],
    Placement.OTHER: [
        *("Bedside", "bedroom", "left ankle", "non-dominant hip", "dominant upper arm", "Waist"),
        *("cheville non dominante", "Fußgelenk", "external", "hip, in bed", "手首", "?"),
    ],
}
CASES = [(text, place) for place, texts in TEXTS.items() for text in texts]


@pytest.mark.parametrize(("text", "place"), CASES)
def test_every_rule_reads_a_text_the_same_way(text, place):
    recording = replace(simulate(1, not_worn=[(10, 20)]), placement=text)
    assert (recording.placement, recording.placement_kind) == (text, place)
    lies_still = place in (Placement.BED, Placement.CHEST)
    assert is_body_or_bed_sensor(recording) == lies_still
    assert worn(recording).all() == lies_still
    sensor = Stream(("x", "y", "z"), "g", "acceleration", 30)
    assert stillness_means_removal(text, sensor) != lies_still


@pytest.mark.parametrize(("text", "place"), [case for case in CASES if case[0] != "?"])
def test_an_epoch_file_from_elsewhere_than_the_wrist_warns(tmp_path, text, place):
    rows = [f"01/03/2024 12:{minute:02}:00;{minute}" for minute in range(60)]
    header = ["+--+ Condor Instruments Report +--+", f"DEVICE_PLACEMENT : {text}", "+----+"]
    path = tmp_path / "condor.txt"
    path.write_text("\n".join([*header, "DATE/TIME;PIM", *rows]), encoding="utf-8")
    warned = any("not on the wrist" in warning for warning in formats.read(path).warnings)
    assert warned == (place not in (Placement.UNSTATED, Placement.WRIST))
