"""The public data sets that the shipped models learn from, as one table per subject."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scoring.errors import TrainingError

Table = NDArray[Any]  # with a named field per column; an empty cell is NaN

WALCH = "Walch 2019, PhysioNet, doi:10.13026/hmhs-py35, ODC-By 1.0"
MELIDOS = "Guidolin, Zauner and Spitschan 2025, doi:10.5281/zenodo.16895188, CC BY 4.0"
INSOMNIA = "Angelova et al. 2021, doi:10.5061/dryad.b8gtht7bh, CC0"


def read_tables(folder: Path) -> dict[str, Table]:
    paths = sorted(folder.glob("*.csv.gz"))
    if not paths:
        raise TrainingError(f"{folder} holds no recordings named SUBJECT.csv.gz.")
    return {
        path.name.removesuffix(".csv.gz"): np.genfromtxt(path, delimiter=",", names=True)
        for path in paths
    }
