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
# A file that is named like one note is a take if it has this many keys, or repeats its note.
_FEWEST_KEYS = 3
_KEY_DB = -15.0
_REPEAT_DB, _REPEAT_SHARE = -30.0, 0.4  # against the loudest, and the longest
# A cough can have a pitch. But it has no steady lines, which a vibrato makes up for by its fit.
_LEAST_PURITY, _LEAST_FIT_DB, _LONGEST_COUGH_S = 0.2, 20.0, 1.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Heard:
    item: Item
    timbre: Timbre | None = None  # None where it failed
    failure: str = ""
    lines: Lines | None = None
    is_harmonic: bool = True
    rivals: tuple[float, ...] = ()  # other keys that it may be
    warnings: tuple[str, ...] = ()

    @property
    def pitch(self) -> float | None:
        """The key, with its fraction."""
        return hz_to_midi(self.timbre.root_hz) if self.timbre and self.timbre.root_hz else None


def hear_or_split(item: Item, progress: Progress) -> Heard | list[Item]:
    """A lone note is analysed at once, so that the samples of many files never pile up."""
    is_named = bool(item.loop) or any(kind.startswith(NAMED) for kind in item.keys)
    found: list[Piece] = []
    try:
        audio = item.audio or read_audio(item.file, progress=stage(progress, 0, 0.05))
        if not item.is_one_note:
            fewest, splitting = _FEWEST_KEYS if is_named else 2, stage(progress, 0.05, 0.1)
            found = split_take(audio.samples, audio.rate_hz, fewest=fewest, progress=splitting)
    except SinewrightError as error:
        return Heard(item=item, failure=str(error))
    if not (pieces := _of_a_take(found, is_named)):
        item = replace(item, is_one_note=len(found) <= 1)
        heard = hear(replace(item, audio=audio), stage(progress, 0.1, 1))
        return replace(heard, item=item, warnings=audio.warnings + heard.warnings)
    pitches = [piece.pitch for piece in pieces if piece.pitch is not None]
    take = replace(item, is_one_note=True, loop=None)
    take = take if np.ptp(pitches) < 1 else replace(take, keys={})
    return [
        replace(
            take,
            audio=replace(audio, samples=audio.samples[start:end]),
            start_s=start / audio.rate_hz,
        )
        for start, end, *_ in pieces
    ]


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
            region_s=(0, len(samples) / rate_hz) if item.is_one_note and len(samples) else None,
            f0_hz=None if key is None else midi_to_hz(key),
            sustains=holds,
            progress=progress,
        )
    except SinewrightError as error:
        if len(samples) < rate_hz / 20 or not samples.any():
            return Heard(item=item, failure=str(error))
        onset = np.argmax(np.abs(samples) > np.abs(samples).max() / 4)
        lines = lines_of(samples[min(onset, len(samples) - rate_hz // 20) :], rate_hz)
        return Heard(item=item, failure=str(error), lines=lines)
    lines = lines_of(samples[round(tone.start_s * rate_hz) :], rate_hz)
    is_rough = lines.purity < _LEAST_PURITY and tone.fit_db < _LEAST_FIT_DB
    if is_rough and key is None and tone.times_s[-1] < _LONGEST_COUGH_S:
        return Heard(item=item, failure="it is a noise, such as a cough", lines=lines)
    return Heard(
        item=item,
        timbre=timbre_from_tone(tone, name=Path(item.file).stem),
        lines=lines,
        is_harmonic=tone.kind != "free",
        rivals=tuple(map(hz_to_midi, tone.rival_roots_hz)),
        # A close call is for all the notes together to settle.
        warnings=tuple(text for text in tone.warnings if "close call" not in text),
    )


def _played(item: Item, audio: Audio) -> Floats:
    samples = audio.samples[: item.span[1]]
    if item.loop and 0 <= item.loop[0] < item.loop[1] < len(samples):
        first, last = item.loop
        if len(samples) < (needed := round(_SHORTEST_LOOPED_S * audio.rate_hz)):
            samples = np.append(samples[:first], np.resize(samples[first : last + 1], needed))
    return samples[item.span[0] :]


def _of_a_take(pieces: list[Piece], is_named: bool) -> list[Piece]:
    """The pieces to analyse one by one; none where the file is one note."""
    notes = [piece for piece in pieces if piece.pitch is not None]
    if len(notes) < 2 or not is_named:
        return pieces if len(notes) > 1 else []
    longest = max(note.end - note.start for note in notes)
    loud = [note for note in notes if note.level_db > _REPEAT_DB]
    if len({round(note.pitch or 0) for note in loud if note.level_db > _KEY_DB}) >= _FEWEST_KEYS:
        return pieces
    full = [note for note in loud if note.end - note.start > _REPEAT_SHARE * longest]
    repeats = [
        a.end < b.start and abs((a.pitch or 0) - (b.pitch or 0)) < 0.5 for a, b in pairwise(full)
    ]
    return full if repeats and all(repeats) else []
