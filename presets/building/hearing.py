"""Analysing one item: a take falls into its notes, and a note becomes a timbre."""

from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from analysis.arrays import Floats
from analysis.errors import SinewrightError
from analysis.notes import hz_to_midi, midi_to_hz
from analysis.progress import Progress, stage
from analysis.reading import Audio, read_audio
from analysis.takes import Piece, split_take
from analysis.tone import analyse_note
from presets.building.placing.evidence import Lines, lines_of
from presets.building.sources.item import Item
from presets.building.sources.names import NAMED
from synth.sources.recorded import timbre_from_tone
from synth.timbre import Timbre

_SHORTEST_LOOPED_S = 1.0  # a sampler's note may be little more than its loop
# A file that is named like one note is a take if it has this many keys, or repeats as loudly.
_FEWEST_KEYS = 4
_REPEAT_DB = -15.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Heard:
    item: Item
    timbre: Timbre | None = None  # None where it failed
    failure: str = ""
    lines: Lines | None = None
    is_harmonic: bool = True
    fit_db: float = 0.0
    rivals: tuple[float, ...] = ()  # other keys that it may be
    warnings: tuple[str, ...] = ()

    @property
    def pitch(self) -> float | None:
        """The key, with its fraction."""
        return hz_to_midi(self.timbre.root_hz) if self.timbre and self.timbre.root_hz else None


def hear_or_split(item: Item, progress: Progress) -> Heard | list[Item]:
    """A lone note is analysed at once, so that the samples of many files never pile up."""
    try:
        audio = item.audio or read_audio(item.file, progress=stage(progress, 0, 0.05))
        pieces = [] if item.is_one_note else _pieces(item, audio, stage(progress, 0.05, 0.1))
    except SinewrightError as error:
        return Heard(item=item, failure=str(error))
    if not pieces:
        heard = hear(replace(item, audio=audio), stage(progress, 0.1, 1))
        return replace(heard, item=item, warnings=audio.warnings + heard.warnings)
    pitches = [piece.pitch for piece in pieces if piece.pitch is not None]
    take = replace(item, audio=audio, is_cut=True, loop=None)
    take = take if np.ptp(pitches) < 1 else replace(take, keys={})
    return [replace(take, span=(piece.start, piece.end)) for piece in pieces]


def hear(
    item: Item, progress: Progress, *, key: float | None = None, holds: bool | None = None
) -> Heard:
    """key, holds: what the other notes have settled. Default: what this one suggests."""
    if key is None and item.is_key_certain:
        key = next(iter(item.keys.values()))
    samples, rate_hz = np.zeros(0), 0
    try:
        audio = item.audio or read_audio(item.file)
        samples, rate_hz = _played(item, audio), audio.rate_hz
        tone = analyse_note(
            samples,
            rate_hz,
            region_s=(0, len(samples) / rate_hz) if item.is_cut else None,
            f0_hz=None if key is None else midi_to_hz(key),
            progress=progress,
        )
    except SinewrightError as error:
        if len(samples) < rate_hz / 20 or not samples.any():
            return Heard(item=item, failure=str(error))
        onset = np.argmax(np.abs(samples) > np.abs(samples).max() / 4)
        lines = lines_of(samples[min(onset, len(samples) - rate_hz // 20) :], rate_hz)
        return Heard(item=item, failure=str(error), lines=lines)
    return Heard(
        item=item,
        timbre=timbre_from_tone(tone, name=Path(item.file).stem),
        lines=lines_of(samples[round(tone.start_s * rate_hz) :], rate_hz),
        is_harmonic=tone.kind != "free",
        fit_db=tone.fit_db,
        warnings=tone.warnings,
    )


def _played(item: Item, audio: Audio) -> Floats:
    samples = audio.samples[: item.span[1]]
    if item.loop and 0 <= item.loop[0] < item.loop[1] < len(samples):
        first, last = item.loop
        if len(samples) < (needed := round(_SHORTEST_LOOPED_S * audio.rate_hz)):
            samples = np.append(samples[:first], np.resize(samples[first : last + 1], needed))
    return samples[item.span[0] :]


def _pieces(item: Item, audio: Audio, progress: Progress) -> list[Piece]:
    """None where the file is one note."""
    pieces = split_take(audio.samples, audio.rate_hz, progress=progress)
    notes = [piece for piece in pieces if piece.pitch is not None]
    is_named = item.loop or any(kind.startswith(NAMED) for kind in item.keys)
    if is_named and len({round(note.pitch or 0) for note in notes}) < _FEWEST_KEYS:
        pieces = notes = [note for note in notes if note.level_db > _REPEAT_DB]
        if any(earlier.end >= later.start for earlier, later in pairwise(notes)):
            return []
    return pieces if len(notes) > 1 else []
