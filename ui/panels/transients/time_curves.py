"""What is drawn of a transient over time."""

import numpy as np

from analysis.arrays import Floats
from analysis.sbf import ModeFit
from analysis.sbf.modes.groups import Group
from ui import theme
from ui.panels.transients.plots.curves import Curve
from ui.panels.transients.plots.quantities import written
from ui.panels.transients.results import Overlay, Results
from ui.panels.transients.sources.source import Source

_EXACT_POINTS = 2000
_RINGING_TIME_CONSTANTS = 3.0  # after these a mode is at 5%
_POINTS_PER_CYCLE = 24
_MOST_POINTS = 60_000


def sample_curves(source: Source, results: Results | None) -> list[Curve]:
    samples = source.times_s, results.level_values if results else source.values
    name = "restored" if source.measured else "points" if source.is_drawn else "samples"
    if results is None or results.joined is None:
        curves = [Curve(name, *samples, theme.ACCENT), Curve("", *samples, theme.ACCENT, "dots")]
    else:
        curves = [
            Curve(name, *samples, theme.FAINT),
            Curve("", *samples, theme.FAINT, "dots"),
            Curve("interpolant", *results.joined, theme.ACCENT),
            Curve("nodes", results.node_times_s, results.node_values, theme.ACCENT, "dots"),
        ]
    if source.system and (results is None or results.level_values is source.values):
        times_s = np.linspace(samples[0][0], samples[0][-1], _EXACT_POINTS)
        curves.insert(1, Curve("exact", times_s, source.exact_values(times_s), theme.DIM, "dashes"))
    if source.drive:
        # A force and an acceleration share no unit, so only the input's shape is shown.
        times_s, values = source.drive
        fitted = values * (np.abs(samples[1]).max() / (np.abs(values).max() or 1.0))
        curves.append(
            Curve("input", times_s, fitted, theme.DIM, "dashes", note="scaled", under=True)
        )
    return curves


def overlay_curves(name: str, overlay: Overlay) -> list[Curve]:
    rms, largest = (written(size, digits=2) for size in (overlay.rms_error, overlay.largest_error))
    return [
        Curve(name, overlay.times_s, overlay.values, theme.TEXT),
        Curve(
            "error",
            overlay.times_s,
            overlay.errors,
            theme.WARNING,
            note=f"{rms} RMS, {largest} at most",
        ),
    ]


def mode_curve(fit: ModeFit, group: Group) -> Curve:
    """Its own part of the trace, for as long as it rings."""
    mode, span_s = group.whole, fit.end_s - fit.start_s
    length_s = span_s / max(1.0, mode.decay_per_s * span_s / _RINGING_TIME_CONSTANTS)
    count = np.clip(_POINTS_PER_CYCLE * mode.natural_hz * length_s, _EXACT_POINTS, _MOST_POINTS)
    elapsed: Floats = np.linspace(0, length_s, int(count))
    values = fit.offset + fit.drift_per_s * elapsed
    for index in group.members:
        values = values + fit.modes[index].values(elapsed)
    name = f"mode at {written(mode.natural_hz, 'Hz')}"
    return Curve(name, fit.start_s + elapsed, values, theme.TEXT, sets_range=False)
