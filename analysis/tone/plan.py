"""What is settled before the coefficients are fitted: the pitch curve and the partials."""

from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.progress import Progress
from analysis.root import Root
from analysis.tone.fitting.frames import Carrier, even_carrier
from analysis.tone.holding.sustain import is_sustained
from analysis.tone.layout.partials import Layout, find_partials
from analysis.tone.layout.stiff_string import String
from analysis.tone.peaks import HIGHEST_HZ
from analysis.tone.pitch.curve import follow_pitch, moves_all_partials, steadied
from analysis.tone.pitch.glide import coarse_curve

_PLAYED_SHARE = 0.48  # of the sample rate; the engine fades partials out above it


class Plan(NamedTuple):
    carrier: Carrier  # on even frames
    layout: Layout
    sustains: bool
    highest_hz: float  # that a partial may have


def plan_note(
    note: Floats, rate_hz: float, root: Root, sustains: bool | None, progress: Progress
) -> Plan:
    """`sustains`: None to tell from the sound."""
    rough = String.of(root)
    highest_hz = min(HIGHEST_HZ, _PLAYED_SHARE * rate_hz)
    ratios = rough.partials_below(highest_hz) / rough.base_hz
    flat = bent = even_carrier(len(note), rough.base_hz, rate_hz)
    bendable = root.pattern in ("series", "mode")
    if bendable:
        bent = follow_pitch(note, _first_curve(note, flat, root), ratios)
    progress(0.5)
    driven = is_sustained(note, root, bent)
    sustains = driven if sustains is None else sustains
    bends = bendable and (driven or sustains or moves_all_partials(note, flat, bent, ratios))
    layout = None
    if bends:
        below_hz = highest_hz * rough.base_hz / bent.hz.max()
        steady = steadied(note, bent, rough.base_hz)
        layout = find_partials(steady, rate_hz, root, highest_hz=below_hz, sustains=sustains)
    # A curve followed on a series that is not there shows only the beats of free partials.
    if layout is None or layout.kind == "free":
        bends = False
        layout = find_partials(note, rate_hz, root, highest_hz=highest_hz, sustains=sustains)
    progress(0.8)
    carrier = bent if bends else flat
    carrier = carrier._replace(hz=carrier.hz * (layout.f0_hz / rough.base_hz))
    if bends and (rough.stiffness or layout.stiffness):
        carrier = follow_pitch(note, carrier, layout.series)
    return Plan(carrier.within_budget(len(note)), layout, sustains, highest_hz)


def _first_curve(note: Floats, flat: Carrier, root: Root) -> Carrier:
    glide = coarse_curve(note, flat.rate_hz, root.hz) if root.pattern == "series" else None
    if glide is None:
        return flat
    hz = np.interp(flat.times_s, *glide) * flat.hz[0] / root.hz
    return flat._replace(hz=hz).within_budget(len(note))
