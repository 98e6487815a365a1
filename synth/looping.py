"""What a timbre does past its frames: repeat a loop, or die away."""

import numpy as np

from analysis import limits
from analysis.arrays import Floats, from_db, to_db
from synth.frames import frame_levels, interpolate, resampled
from synth.timbre import Timbre

# The end of a loop takes on the spectrum of its start over this share of it, at most this long.
_BLEND_SHARE = 0.5
_LONGEST_BLEND_S = 0.4
_BLEND_FRAMES = 8
# A recording that stops early goes on falling as in its last quarter, but at least this fast.
_SLOWEST_DECAY_DB_PER_S = 8.0
_TAIL_STEP_DB = 4.0
_SILENT_BELOW_PEAK_DB = 80.0
_TINY = 1e-150  # safe to divide by


def closed_loop(timbre: Timbre) -> tuple[Timbre, float, Floats]:
    """The timbre up to its loop's end, blended so that the end has the start's amplitudes.

    Also returns the loop's start (-1 without one), and the (K,) cycles by which each partial's
    phase at the end leads that at the start. Blending phases too would cancel partials.
    """
    if timbre.loop_s is None:
        return timbre, -1.0, np.zeros(timbre.partials)
    start_s, end_s = timbre.loop_s
    blend_s = min(_BLEND_SHARE * (end_s - start_s), _LONGEST_BLEND_S)
    own_s = timbre.times_s[timbre.times_s < end_s]
    times_s = np.union1d(own_s, [start_s, *np.linspace(end_s - blend_s, end_s, _BLEND_FRAMES)])
    if not _fits(len(times_s), timbre.partials):
        times_s = np.union1d(own_s[::2], [start_s, end_s - blend_s, end_s])
    cut = resampled(timbre, times_s)
    start = np.searchsorted(times_s, start_s)
    weights = np.clip((times_s - end_s) / max(blend_s, 1e-300) + 1, 0, 1)[:, None]
    ending = np.flatnonzero(weights[:, 0] > 0)

    coefficients = cut.coefficients
    first, last = coefficients[start].copy(), coefficients[ending]
    sizes = np.abs(last)
    directions = np.divide(last, sizes, out=np.ones_like(last), where=sizes > _TINY)
    coefficients[ending] = directions * (sizes + weights[ending] * (np.abs(first) - sizes))
    turns = np.angle(coefficients[-1] * first.conj()) / (2 * np.pi)
    pitch = cut.pitch + weights[:, 0] * (cut.pitch[start] - cut.pitch[-1])
    noise = None if cut.noise is None else cut.noise + weights * (cut.noise[start] - cut.noise)
    pitch = np.maximum(pitch, cut.pitch.min() / 2)
    return cut.with_coefficients(coefficients, pitch=pitch, noise=noise), start_s, turns


def with_decay_tail(timbre: Timbre) -> Timbre:
    """A timbre that dies away, carried on from its last frame down to silence."""
    if timbre.holds or timbre.loop_s is not None:
        return timbre
    levels_db = to_db(frame_levels(timbre))
    left_db = levels_db[-1] - levels_db.max() + _SILENT_BELOW_PEAK_DB
    steps = int(np.ceil(left_db / _TAIL_STEP_DB))
    if steps <= 0 or not _fits(timbre.frames + steps, timbre.partials):
        return timbre
    span_s = timbre.duration_s / 4
    earlier_db = float(interpolate(timbre.times_s, levels_db, timbre.duration_s - span_s))
    fall_db_per_s = (earlier_db - levels_db[-1]) / span_s if span_s else 0.0
    falls_db = _TAIL_STEP_DB * np.arange(1, steps + 1)
    tail_s = timbre.duration_s + falls_db / max(fall_db_per_s, _SLOWEST_DECAY_DB_PER_S)
    if tail_s[-1] > limits.MAX_RENDER_S:
        return timbre
    longer = resampled(timbre, np.concatenate([timbre.times_s, tail_s]))
    gains = np.concatenate([np.ones(timbre.frames), from_db(-falls_db[:-1]), [0]])[:, None]
    noise = None if longer.noise is None else longer.noise * gains
    return longer.with_coefficients(longer.coefficients * gains, noise=noise)


def _fits(frames: int, partials: int) -> bool:
    return frames <= limits.MAX_FRAMES and frames * partials <= limits.MAX_COEFFICIENTS
