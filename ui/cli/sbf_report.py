"""What `sinewright sbf` prints."""

import math
from collections.abc import Iterable

import numpy as np

from analysis.sbf import ModeFit
from analysis.sbf.measuring import Measured
from analysis.sbf.modes.digits import Row, mode_table
from analysis.sbf.modes.groups import peak_groups
from analysis.sbf.preparing import Prepared
from presets.exchange import transient_csv as csv

_INDENT = "  "


def facts(record: Prepared, measured: Measured, fit: ModeFit | None) -> dict[str, object]:
    found: dict[str, object] = {
        "samples": len(record.times_s),
        "nodes": len(measured.nodes.times_s),
        "t_first": float(record.times_s[0]),
        "t_last": float(record.times_s[-1]),
        "removed_offset": record.offset,
        "removed_drift_per_s": record.drift_per_s,
        **csv.spectrum_columns(measured.spectrum),
    }
    if measured.weak_input is not None:
        found["weak_input"] = measured.weak_input
    if fit:
        columns = csv.mode_columns(fit)
        found["modes"] = [
            _finite(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
        ]
        found["groups"] = [
            _finite(
                (name, getattr(group.whole, name))
                for name in ("natural_hz", "damping", "q", "decay_time_s", "amplitude")
            )
            | {"share": group.share, "modes": len(group.members)}
            for group in peak_groups(fit)
        ]
        found |= {"explained": fit.explained, "offset": fit.offset, "drift_per_s": fit.drift_per_s}
        found |= {"modes_start_s": fit.start_s, "modes_end_s": fit.end_s}
    return found


def print_summary(record: Prepared, measured: Measured, fit: ModeFit | None) -> None:
    times, spectrum = record.times_s, measured.spectrum
    frequencies, nodes = spectrum.frequency_hz, len(measured.nodes.times_s)
    print(f"{len(times):,} samples from {times[0]:.10g} to {times[-1]:.10g} s, {nodes:,} nodes")
    if record.offset or record.drift_per_s:
        drift = f" and a drift of {record.drift_per_s:.4g} a second" * bool(record.drift_per_s)
        print(f"removed an offset of {record.offset:.4g}{drift}")
    trusted = 1 if measured.weak_input is None else ~measured.weak_input
    print(
        f"{len(frequencies):,} frequencies from {frequencies[0]:g} to {frequencies[-1]:g} Hz, "
        f"the largest at {frequencies[np.argmax(spectrum.magnitude * trusted)]:.4g} Hz"
    )
    if fit and fit.modes:
        print(
            f"modes from {fit.start_s:.6g} s on, about an offset of {fit.offset:.4g}, "
            f"explaining {fit.explained:.2%} of the signal, with standard errors:"
        )
        _print_modes(fit)


def _print_modes(fit: ModeFit) -> None:
    lines: list[tuple[str, ...]] = [Row._fields]
    for entry in mode_table(fit):
        counted = f" ({len(entry.members)} modes)" * bool(entry.members)
        lines.append((f"{entry.row.natural_hz}{counted}", *map(str, entry.row[1:])))
        lines += [(f"{_INDENT}{row.natural_hz}", *map(str, row[1:])) for row in entry.members]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print(_INDENT + "   ".join(map(str.ljust, line, widths)).rstrip())


def _finite(pairs: Iterable[tuple[str, float]]) -> dict[str, float | None]:
    """JSON has no infinity, which is the Q of a mode without damping."""
    return {name: value if math.isfinite(value) else None for name, value in pairs}
