"""Turns one timbre into the table that the callback reads."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats, Integers
from synth import looping
from synth.blend.columns import Columns
from synth.cells import differing_columns
from synth.engine.layout import LANES, OWN_COLUMNS
from synth.engine.layout.sound import FRAMES, TABLE
from synth.engine.preparing.blob import Blob
from synth.frames import interpolate
from synth.loudness import note_peak
from synth.timbre import Timbre

# Below any output format's reach, and far enough above float32's end never to turn denormal.
_SILENCE = 1e-12
_MOST_PATCHED = 64  # columns
_LARGEST_PATCHED = 1000.0  # against the table's scale


@dataclass(frozen=True)
class Table:
    blob: Blob
    partials: Integers  # the timbre's partial in each column; below 0 for none
    scale: float  # from the table's values to the timbre's
    peak: float  # of the timbre
    has_noise: bool
    frames: tuple[Blob, ...]  # the course, and the still frames if they differ
    seam: looping.Seam | None  # of the course's loop


def make_table(timbre: Timbre, columns: Columns, attack_s: float, *, as_recorded: bool) -> Table:
    """as_recorded: the frames as they are, with no loop and no dying tail."""
    partials, own_width = _laid_out(timbre, columns)
    present = partials >= 0
    harmonics = np.maximum(np.arange(len(partials)) - own_width + 1.0, 1)
    ratios = np.where(present, timbre.ratios[partials], harmonics)
    lowest = np.where(present, ratios, np.inf).reshape(-1, LANES).min(axis=1)
    course, loop_start_s, loop_turns = timbre, -1.0, np.zeros(timbre.partials)
    if not as_recorded:
        course, loop_start_s, loop_turns = looping.closed_loop(looping.with_decay_tail(timbre))
    blob = Blob(
        TABLE,
        ratios=ratios,
        lowest_ratios=np.minimum.accumulate(lowest[::-1])[::-1],
        octaves=np.log2(ratios / harmonics).astype(np.float32),
        present=present.astype(np.float32),
        loop_turns=loop_turns[partials] * present,
    )
    header = blob.header
    header["first"], header["width"] = OWN_COLUMNS - own_width, len(partials)
    header["partials"], header["first_own_number"] = timbre.partials, len(columns.shared) + 1
    header["duration_s"], header["attack_s"] = timbre.duration_s, attack_s
    scale = table_scale(timbre)
    frames = [_frames(course, partials, own_width, scale)]
    frames[0].header["loop_start_s"] = loop_start_s
    frames[0].header["holds"] = course.holds and not as_recorded
    # A tail only adds frames, but a loop cuts some off and blends others.
    if loop_start_s >= 0:
        frames.append(_frames(timbre, partials, own_width, scale))
        frames[1].header["loop_start_s"], frames[1].header["holds"] = -1, True
    seam = looping.seam_of(timbre) if loop_start_s >= 0 else None
    return _joined(blob, frames, partials, scale, seam, timbre)


def patched_table(table: Table, old: Timbre, new: Timbre, attack_s: float) -> Table | None:
    """The table of `old` with the few columns that `new` changes, as while a bar is dragged.

    None if more has changed, or if a dying tail, which depends on all columns, would.
    """
    same = ("times_s", "ratios", "pitch", "noise", "loop_s", "holds", "recording")
    if any(getattr(old, name) is not getattr(new, name) for name in same):
        return None
    changed = differing_columns(old.cells, new.cells)
    if not ((new.holds or new.loop_s) and 0 < len(changed) <= _MOST_PATCHED):
        return None
    columns, places = np.nonzero(table.partials[:, None] == changed)
    values = new.cells.columns(changed[places]) / table.scale
    if len(columns) < len(changed) or np.abs(values).max() > _LARGEST_PATCHED:
        return None
    course, loop_turns = values, np.zeros(len(columns))
    if table.seam:
        course = interpolate(new.times_s, values, table.seam.times_s)
        loop_turns = table.seam.close(course)
    blob, frames = table.blob.copy(), [each.copy() for each in table.frames]
    blob.header["attack_s"], blob.arrays["loop_turns"][columns] = attack_s, loop_turns
    for each, part in zip(frames, (course, values), strict=False):
        patch = _flush(part.astype(np.complex64, order="C")[:, :, None].view(np.float32))
        each.arrays["coefficients"][:, :, columns] = patch.transpose(0, 2, 1)
        _measure(each, OWN_COLUMNS - int(blob.header["first"][0]))
    return _joined(blob, frames, table.partials, table.scale, table.seam, new)


def _joined(
    blob: Blob,
    frames: list[Blob],
    partials: Integers,
    scale: float,
    seam: looping.Seam | None,
    of: Timbre,
) -> Table:
    blob.link(blob.header, blob.header["course"], frames[0])
    blob.link(blob.header, blob.header["still"], frames[-1])
    real, imaginary = frames[0].arrays["coefficients"].transpose(1, 0, 2)
    peak = scale * note_peak(real, imaginary, partials, is_harmonic=of.is_harmonic)
    return Table(blob, partials, scale, peak, of.noise is not None, tuple(frames), seam)


def table_scale(timbre: Timbre) -> float:
    """A power of two, which costs no precision, near the timbre's largest value."""
    arrays = [timbre.a, timbre.b] + ([] if timbre.noise is None else [timbre.noise])
    largest = max(max(array.max(), -array.min()) for array in arrays)
    return float(2.0 ** np.ceil(np.log2(max(largest, 1e-100))))


def _laid_out(timbre: Timbre, columns: Columns) -> tuple[Integers, int]:
    """The partial in each column, and how many of the columns are the timbre's own."""
    sounding = np.asarray(timbre.a.any(axis=0) | timbre.b.any(axis=0))
    used = np.flatnonzero(sounding[columns.shared] & (columns.shared >= 0))
    shared = columns.shared[: used.max(initial=0) + 1]
    own, shared = (
        np.pad(c, (0, -len(c) % LANES), constant_values=-1) for c in (columns.own, shared)
    )
    return np.concatenate([own, shared]), len(own)


def _frames(timbre: Timbre, partials: Integers, own_width: int, scale: float) -> Blob:
    coefficients = np.empty((timbre.frames, 2, len(partials)), dtype=np.float32)
    gains = (partials >= 0) / scale
    np.multiply(timbre.a.take(partials, axis=1), gains, coefficients[:, 0], casting="same_kind")
    np.multiply(timbre.b.take(partials, axis=1), -gains, coefficients[:, 1], casting="same_kind")
    _flush(coefficients)
    arrays: dict[str, np.ndarray] = {
        "times_s": timbre.times_s,
        "pitch": timbre.pitch,
        "loudness": np.zeros(timbre.frames),
        "own_level": np.zeros(timbre.frames),
        "coefficients": coefficients,
    }
    if timbre.noise is not None:
        arrays["noise"] = _flush((timbre.noise / scale).astype(np.float32))
    blob = Blob(FRAMES, **arrays)
    blob.header["count"] = timbre.frames
    _measure(blob, own_width)
    return blob


def _measure(frames: Blob, own_width: int) -> None:
    coefficients = frames.arrays["coefficients"]
    own, shared = _levels(coefficients[..., :own_width]), _levels(coefficients[..., own_width:])
    frames.arrays["own_level"][:] = own
    # What is still to come counts, or a slow swell would be dropped as quiet.
    frames.arrays["loudness"][:] = np.maximum.accumulate(np.hypot(own, shared)[::-1])[::-1]


def _levels(coefficients: np.ndarray) -> Floats:
    return np.asarray(np.sqrt(np.einsum("fpk,fpk->f", coefficients, coefficients)), dtype=float)


def _flush(values: np.ndarray) -> np.ndarray:
    values *= np.abs(values) >= _SILENCE
    return values
