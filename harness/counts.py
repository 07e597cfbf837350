"""Activity counts of one recording, from its raw acceleration and from ActiLife."""

import sqlite3
from contextlib import closing

import numpy as np

from harness.realdata import real
from scoring import formats
from scoring.numerics.acceleration.counts import Counter


def actilife_counts(name):
    """Read an AGD file's counts as an array of (x y z, epochs). ActiLife's axis 1 is y."""
    uri = real(f"devices/agd/{name}").resolve().as_uri() + "?immutable=1"
    with closing(sqlite3.connect(uri, uri=True)) as database:
        query = "SELECT axis2, axis1, axis3 FROM data ORDER BY dataTimestamp"
        return np.array(database.execute(query).fetchall()).T


def counts_per_second(name, low_frequency_extension):
    """Compute counts from a GT3X file's acceleration, as an array of (x y z, seconds)."""
    signals = formats.read(real(f"devices/gt3x/{name}")).signals[:3]
    g = np.array([signal.load() for signal in signals])
    count = Counter(int(signals[0].rate_hz), g[:, :1], low_frequency_extension)
    return count(g).reshape(3, -1, 10).sum(axis=2)
