"""The manual's page of measures, written from the catalogue.

`python -m scoring.metrics.manual > docs/clinician/measures.md` renews the copy in the docs.
"""

import sys

from scoring.metrics.catalogue import DAILY, NIGHTLY
from scoring.metrics.measure import Measure

_OPENING = """# Measures

<!-- Written from the catalogue of measures by `python -m scoring.metrics.manual`. -->

Tools disagree on most of these figures. Here is what Sleepweb means by each. Every page and the
report round a figure in the same way, with halves going up. Exports keep more digits.
"""


def measures_page() -> str:
    """Markdown with a heading for each nightly and daily measure, then a table of their names."""
    lines = [_OPENING]
    for title, measures in (("Each night", NIGHTLY), ("Each day", DAILY)):
        lines.append(f"## {title}\n")
        lines += [f"### {m.label}\n\n{m.definition}\n" for m in measures.values()]
    lines += [
        "## Names and codes\n",
        "| Measure | Name in REST and CSV | Unit | Mean | Code in FHIR |",
        "|---|---|---|---|---|",
        *(_table_row(name, measure) for name, measure in (NIGHTLY | DAILY).items()),
    ]
    return "\n".join(lines) + "\n"


def _table_row(name: str, measure: Measure) -> str:
    unit, mean = ("time", "On the circle") if measure.is_clock else (measure.unit, "Arithmetic")
    code = ""
    if measure.code:
        code = f"{'LOINC' if measure.code.loinc else 'Sleepweb'} `{measure.code.code}`"
        code += "" if measure.is_clock else f", in `{measure.ucum}`"
    return f"| {measure.label} | `{name}` | {unit} | {mean} | {code} |"


if __name__ == "__main__":
    sys.stdout.buffer.write(measures_page().encode())
