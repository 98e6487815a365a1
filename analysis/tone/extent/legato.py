"""Where one note gives way to another with no silence between."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.ndimage import maximum_filter1d

from analysis.arrays import Floats, from_db
from analysis.tone.pitch.identify import find_pitch

_HOP_S = 0.025
_WINDOW_HOPS = 4
_SIDE_HOPS = 7  # a cycle of vibrato, so that both sides hold all of it
_LOWEST_BIN = 4  # 40 Hz, above any rumble
_TOP_HZ = 6_000.0
_NEW_SHARE = 0.12  # of the power after a change, which was not there before it
_FAINTEST_DB = -20.0
_COMPARED_S = 0.4
_SMALLEST_STEP_OCTAVES = 0.7 / 12
_CLEAR = 0.7
_CLEAR_OCTAVE = 0.95
_GLIDE_OCTAVES = 0.4 / 12
_LOUDER = 1.3
_SCOOP_S = 0.55  # a first note this short, and this near to a far longer one, belongs to it
_WIDEST_SCOOP_OCTAVES = 5.5 / 12
_WINDOWS_AT_ONCE = 256


def pitch_changes(samples: Floats, rate_hz: float) -> list[int]:
    """The samples at which new partials come in and the pitch is another one afterwards."""
    hop = fft.next_fast_len(round(_HOP_S * rate_hz), real=True)
    places = [0, *(place * hop for place in _new_partials(samples, rate_hz, hop)), len(samples)]
    reach = round(_COMPARED_S * rate_hz)
    changes: list[int] = []
    for earlier, place, later in zip(places, places[1:], places[2:], strict=False):
        may_scoop = not changes and place < min(_SCOOP_S * rate_hz, (later - place) / 2)
        before = samples[max(earlier, place - reach) : place]
        if _is_step(before, samples[place : min(later, place + reach)], rate_hz, may_scoop):
            changes.append(place)
    return changes


def _is_step(before: Floats, after: Floats, rate_hz: float, may_scoop: bool) -> bool:
    old, new = (next(iter(find_pitch(side, rate_hz)), None) for side in (before, after))
    if old is None or new is None:
        return False
    octaves = abs(np.log2(new.hz / old.hz))
    if octaves < (_WIDEST_SCOOP_OCTAVES if may_scoop else _SMALLEST_STEP_OCTAVES):
        return False
    if _is_restruck(before, after, rate_hz):
        return True
    # As the modes of a gong swell and fade, or a reed's harmonics, now one names it, now another.
    least = _CLEAR_OCTAVE if abs(octaves - round(octaves)) < _SMALLEST_STEP_OCTAVES else _CLEAR
    clear = all(root.pattern == "series" and root.score > least for root in (old, new))
    return clear and not any(_glides(side, rate_hz) for side in (before, after))


def _is_restruck(before: Floats, after: Floats, rate_hz: float) -> bool:
    """Whether the level leaps near the joint."""
    hop = round(_HOP_S * rate_hz)
    joint = np.append(before[-_SIDE_HOPS * hop :], after[: _SIDE_HOPS * hop])
    levels = joint[: len(joint) // hop * hop].reshape(-1, hop).std(axis=1)
    so_far = np.maximum(levels[:-3], levels[1:-2])
    return bool((levels[3:] > _LOUDER * so_far).any())


def _glides(side: Floats, rate_hz: float) -> bool:
    """Whether the pitch moves on from each third of the samples to the next."""
    thirds = [find_pitch(third, rate_hz) for third in np.array_split(side, 3)]
    if not all(thirds):
        return False
    steps = np.diff(np.log2([roots[0].hz for roots in thirds]))
    return bool(abs(np.sign(steps).sum()) == 2 and np.abs(steps).min() > _GLIDE_OCTAVES)


def _new_partials(samples: Floats, rate_hz: float, hop: int) -> list[int]:
    """In hops. Far quicker than following the pitch through a long take."""
    size, gap = _WINDOW_HOPS * hop, _SIDE_HOPS + _WINDOW_HOPS - 1
    if len(samples) < size + (gap + _SIDE_HOPS) * hop:
        return []
    pieces = sliding_window_view(samples, size)[::hop]
    window = np.hanning(size) / np.ptp(samples)
    shares, powers = [], []
    for first in range(0, len(pieces) - gap - _SIDE_HOPS + 1, _WINDOWS_AT_ONCE):
        batch = pieces[first : first + _WINDOWS_AT_ONCE + gap + _SIDE_HOPS - 1] * window
        power = (
            np.abs(
                fft.rfft(batch.astype(np.float32))[:, _LOWEST_BIN : int(_TOP_HZ * size / rate_hz)]
            )
            ** 2
        )
        sides = sliding_window_view(power, _SIDE_HOPS, axis=0).sum(axis=-1)
        before, after = sides[:-gap], sides[gap:]
        total_before, total_after = (side.sum(axis=1) + 1e-20 for side in (before, after))
        # A swell is no new note, so the earlier side is raised to the later one's level.
        known = 4 * before * np.maximum(1, total_after / total_before)[:, None]
        shares.append(np.maximum(after - known, 0).sum(axis=1) / total_after)
        powers.append(np.minimum(total_before, total_after))
    share, loudness = np.concatenate(shares), np.sqrt(np.concatenate(powers))
    share *= loudness > loudness.max() * from_db(_FAINTEST_DB)
    tops = np.flatnonzero(
        (share == maximum_filter1d(share, 2 * _SIDE_HOPS + 1)) & (share > _NEW_SHARE)
    )
    return [int(top) + gap + 1 for top in tops]
