"""The batched mixture fit against a SciPy loop, and the engine's time and memory."""

import time
import tracemalloc
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from harness import melidos
from harness.realdata import NoRealData
from harness.scipy_mixture import fit_each_window, residuals
from scoring.engines.mixture import ENGINE
from scoring.engines.mixture.fit import fit_every_epoch, make_fitter
from scoring.engines.mixture.histograms import make_histograms
from scoring.formats.simulate import simulate
from scoring.recording import Recording

LOOPED_WINDOWS = 1000  # evenly spread; SciPy would need minutes for them all


def time_best_of(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The least processor time over the repeats, and the result."""
    seconds = []
    for _ in range(repeats):
        began = time.process_time()
        result = work()
        seconds.append(time.process_time() - began)
    return min(seconds), result


def compare_with_scipy(name: str, recording: Recording) -> None:
    parameters = ENGINE.resolve()
    histograms = make_histograms(recording, np.ones(len(recording), dtype=bool), **parameters)
    fitter = make_fitter(histograms, **parameters)
    epochs, counts = histograms.windows(0, len(recording))
    counts = counts[:, np.linspace(0, len(epochs) - 1, LOOPED_WINDOWS).astype(int)]
    shares = counts / counts.sum(axis=0)
    batch = time_best_of(partial(fit_every_epoch, histograms, fitter), 3)[0] / len(epochs)
    small_batch, ours = time_best_of(partial(fitter.fit, counts), 3)
    loop, theirs = time_best_of(partial(fit_each_window, fitter, shares))
    theirs = np.array(theirs).T
    our_error, their_error = (
        np.array([np.sum(residuals(*pair) ** 2) for pair in zip(theta.T, shares.T, strict=True)])
        for theta in (ours, theirs)
    )
    tolerance = 0.01 * their_error + 1e-6
    gap = np.abs((ours[0] - ours[3]) - (theirs[0] - theirs[3]))
    each = loop / LOOPED_WINDOWS
    print(f"{name}, {len(epochs)} windows")
    print(f"  per window: batched {batch * 1e6:.1f} µs, SciPy {each * 1e6:.0f} µs")
    print(f"  {each / batch:.0f} times faster; {loop / small_batch:.0f} on SciPy's windows alone")
    print(f"  mean squared error: batched {our_error.mean():.5f}, SciPy {their_error.mean():.5f}")
    print(
        f"  error over 1% above SciPy's in {np.mean(our_error > their_error + tolerance):.1%} of "
        f"windows, over 1% below in {np.mean(our_error < their_error - tolerance):.1%}"
    )
    print(f"  α−β within 0.05 of SciPy's in {np.mean(gap <= 0.05):.1%}")


def time_engine(days: int) -> float:
    """Print the whole engine's time and memory, and return its processor seconds."""
    recording = simulate(days)
    run = partial(ENGINE.run, recording, np.ones(len(recording), dtype=bool), **ENGINE.resolve())
    seconds, _ = time_best_of(run, 3)
    tracemalloc.start()
    run()
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    print(f"Whole engine, {days} simulated days: {seconds:.2f} s, {peak_bytes / 1e6:.0f} MB")
    return seconds


def main() -> None:
    compare_with_scipy("14 simulated days", simulate(14))
    with suppress(NoRealData):
        subject = next(melidos.load_subjects())
        compare_with_scipy(f"MeLiDos {subject.id}", subject.recording)
    fortnight = time_engine(14)
    print(f"140 days take {time_engine(140) / fortnight:.1f} times as long as 14")


if __name__ == "__main__":
    main()
