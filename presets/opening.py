"""The one Open: a file of any kind that Sinewright reads, or a preset's name, becomes a timbre."""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, get_args

from analysis.errors import SinewrightError
from analysis.progress import Progress, no_progress, stage
from analysis.reading import is_audio, read_audio, read_period
from analysis.reading.files import first_bytes
from presets.exchange import wt
from presets.exchange.tags import read_tags
from presets.exchange.waves import timbre_from_waves
from presets.timbre_file import is_timbre_file, load_timbre
from synth.loudness import at_standard_loudness
from synth.sources.period import timbre_from_period
from synth.timbre import Timbre

__all__ = ["KINDS", "Identity", "Kind", "Opened", "identify", "open_sound"]

Kind = Literal["timbre", "preset", "period", "wavetable", "recording", "partials", "coefficients"]
KINDS: tuple[Kind, ...] = get_args(Kind)
AUDIO_KINDS: tuple[Kind, ...] = ("period", "wavetable", "recording")


@dataclass(frozen=True)
class Identity:
    """What a source is taken for. `alternatives` are the other kinds it could be opened as."""

    kind: Kind
    frame_size: int | None = None
    path: Path | None = None
    alternatives: tuple[Kind, ...] = ()


@dataclass(frozen=True)
class Opened:
    timbre: Timbre
    kind: Kind
    frame_size: int | None = None
    path: Path | None = None
    warnings: tuple[str, ...] = ()
    alternatives: tuple[Kind, ...] = ()


def identify(
    source: str | Path, *, kind: Kind | None = None, frame_size: int | None = None
) -> Identity:
    """What `open_sound` would take the source for, without analysing a recording."""
    if not os.path.lexists(source):
        return Identity("preset")
    path = Path(source)
    if first_bytes(path, 4) == wt.MAGIC:
        return Identity("wavetable", wt.read_wt(path)[0].shape[1], path)
    if not is_audio(path):
        return Identity("timbre" if is_timbre_file(path) else "period", None, path)
    count = len(read_audio(path).samples)
    size = frame_size or read_tags(path).frame_size or (256 if count == 16384 else None)
    kind = kind or ("wavetable" if size else "period" if count <= 4096 else "recording")
    kinds: tuple[Kind, ...] = ("period", "wavetable", "recording")
    size = {"wavetable": size or 2048, "period": count}.get(kind)
    return Identity(kind, size, path, tuple(other for other in kinds if other != kind))


def open_sound(
    source: str | Path,
    *,
    kind: Kind | None = None,
    frame_size: int | None = None,
    progress: Progress = no_progress,
) -> Opened:
    """The sound in a file, or the preset of that name where there is no such file."""
    found = identify(source, kind=kind, frame_size=frame_size)
    path, size = found.path, found.frame_size
    if path is None:
        from presets.library import find_preset

        if (preset := find_preset(str(source))) is None:
            raise SinewrightError(f"there is no file or preset named {source}")
        return Opened(preset, "preset")
    if found.kind == "timbre":
        return Opened(load_timbre(path), "timbre", None, path)
    if found.kind == "period":
        period = read_period(path)
        timbre, warnings = timbre_from_period(period.values, period.x), period.warnings
        size = len(period.values)
    elif not is_audio(path):
        waves, warnings = wt.read_wt(path)
        timbre = timbre_from_waves(waves)[0]
    elif size:
        samples = read_audio(path).samples
        timbre, warnings = timbre_from_waves(
            samples[: len(samples) // size * size].reshape(-1, size)
        )
    else:
        from analysis.tone import analyse_note
        from synth.sources.recorded import timbre_from_tone

        audio = read_audio(path)
        tone = analyse_note(audio.samples, audio.rate_hz, progress=stage(progress, 0.1, 1))
        timbre, warnings = timbre_from_tone(tone), audio.warnings + tone.warnings
    timbre = at_standard_loudness(replace(timbre, name=path.stem))
    return Opened(timbre, found.kind, size, path, warnings, found.alternatives)
