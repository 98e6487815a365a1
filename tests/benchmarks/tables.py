"""Reading a million rows, beside NumPy's parser on the same clean file."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from analysis.reading import read_transient
from tests.benchmarks.timing import Figure, best_seconds

ROWS = 1_000_000
TARGET_S = 2.0


def run():
    values = np.random.default_rng(0).normal(size=ROWS)
    plain = "t,y\n" + "".join(f"{n / 1e6:.6f},{value:.6e}\n" for n, value in enumerate(values))
    forms = {"plain": plain, "decimal commas": plain.replace(",", ";").replace(".", ",")}
    with tempfile.TemporaryDirectory() as folder:
        for name, text in forms.items():
            Path(folder, name).write_text(text)
        peer_s = best_seconds(partial(np.loadtxt, Path(folder, "plain"), delimiter=",", skiprows=1))
        for name in forms:
            seconds = best_seconds(partial(read_transient, Path(folder, name)))
            measured = f"{seconds:.2f} s (numpy.loadtxt, plain: {peer_s:.2f} s)"
            yield Figure(
                f"A million rows, {name}", measured, f"{TARGET_S:g} s", seconds <= TARGET_S
            )
