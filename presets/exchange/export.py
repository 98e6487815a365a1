"""Writes what is heard of a timbre in another program's format."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from analysis.errors import SinewrightError
from analysis.limits import MAX_RATE_HZ, MIN_RATE_HZ
from analysis.notes import midi_to_hz
from analysis.progress import Progress, no_progress
from presets.exchange.partials import sdif, spear
from presets.exchange.partials.coefficients_csv import write_coefficients
from presets.exchange.partials.tracks import tracks_from_timbre
from presets.exchange.wav.tagged_wav import wav_bytes
from presets.exchange.wav.tags import SERUM_FRAME_SIZE, sampler_chunk, wavetable_chunks
from presets.exchange.wavetables import waves, wt
from synth.atomic_file import atomic_write
from synth.audible import audible
from synth.frames import frozen_at
from synth.instrument import Instrument, Sound
from synth.pcm import SAMPLE_BITS
from synth.timbre import Timbre
from synth.tuning import Tuning

__all__ = ["SUFFIXES", "ExportOptions", "export_sound"]

SUFFIXES = {
    "cycle": ".wav",
    "wavetable": ".wav",
    "wt": ".wt",
    "sfz": ".sfz",
    "sdif": ".sdif",
    "spear": ".txt",
    "csv": ".csv",
    "vst3": ".vst3",
}
LARGEST_FRAME = 65_536
MOST_WAVES = wt.MOST_WT_FRAMES
SERUM_WAVES = 256
MIDDLE_C = 60
PIANO_KEYS = (21, 108)
_USUAL_RATE_HZ = 44_100


@dataclass(frozen=True, kw_only=True)
class ExportOptions:
    """Each format reads the options that concern it. None asks for what suits the sound."""

    frame_size: int = SERUM_FRAME_SIZE  # cycle, wavetable, wt: samples in a wave
    frames: int | None = None  # wavetable, wt: waves
    normalise: bool = False  # cycle, wavetable, wt: bring the peak to full scale
    at_s: float | None = None  # cycle: the moment; default the loudest
    sample_format: str | None = None  # cycle, wavetable, sfz: pcm16, pcm24 or float
    rate_hz: int = _USUAL_RATE_HZ  # cycle, wavetable, sfz
    root_hz: float | None = None  # sdif, spear: default the sound's own, or middle C
    keys: tuple[int, int] = PIANO_KEYS  # sfz: lowest and highest MIDI note
    key_step: int = 3  # sfz: keys that share a sample
    systems: tuple[str, ...] = ()  # vst3: linux, linux-arm, windows, macos; default this one
    tuning: Tuning | None = None  # vst3

    def __post_init__(self) -> None:
        ranges = {
            "the frame size": (self.frame_size, 2, LARGEST_FRAME),
            "the number of frames": (self.frames, 1, MOST_WAVES),
            "the moment": (self.at_s, 0, 10**6),
            "the sample rate": (self.rate_hz, MIN_RATE_HZ, MAX_RATE_HZ),
            "the pitch in Hz": (self.root_hz, 1, 100_000),
            "the lowest key": (self.keys[0], 0, 127),
            "the highest key": (self.keys[1], self.keys[0], 127),
            "the step between samples": (self.key_step, 1, 128),
        }
        for name, (value, low, high) in ranges.items():
            if value is not None and not low <= value <= high:
                raise SinewrightError(f"{name} must be from {low:,} to {high:,}, not {value:g}")
        if self.sample_format not in (None, *SAMPLE_BITS):
            raise SinewrightError(f"the sample format must be one of {', '.join(SAMPLE_BITS)}")


def export_sound(
    timbre: Sound,
    path: str | Path,
    form: str,
    options: ExportOptions | None = None,
    *,
    source: Path | None = None,
    progress: Progress = no_progress,
) -> tuple[str, ...]:
    """Write the timbre as one of `SUFFIXES`; returns warnings about what could not go in.

    source: the file that the sound came from, to be spared when old samples are cleared away.
    """
    options = options or ExportOptions()
    progress(0.0)
    if form == "vst3":
        from presets.exchange.plugin.bundle import write_plugin  # it loads the engine

        return write_plugin(Path(path), timbre, options.systems, options.tuning, progress)
    sound = heard(timbre.timbre if isinstance(timbre, Instrument) else timbre)
    if form == "cycle":
        return _write_cycle(path, sound, options)
    if form in ("wavetable", "wt"):
        return _write_table(path, sound, options, as_wt=form == "wt")
    if form == "csv":
        return write_coefficients(path, sound, progress)
    if form in ("sdif", "spear"):
        root_hz = options.root_hz or sound.root_hz or midi_to_hz(MIDDLE_C)
        tracks, warnings = tracks_from_timbre(sound, root_hz)
        (sdif.write_sdif if form == "sdif" else spear.write_spear)(path, tracks, progress)
        return warnings
    if form != "sfz":
        raise SinewrightError(f"there is no format {form!r}; choose from {', '.join(SUFFIXES)}")
    from presets.exchange.sampler.sfz import write_sfz  # it loads the engine

    return write_sfz(
        Path(path),
        sound,
        keys=options.keys,
        step=options.key_step,
        rate_hz=options.rate_hz,
        sample_format=options.sample_format or "pcm24",
        source=source,
        progress=progress,
    )


def heard(timbre: Timbre) -> Timbre:
    """The audible timbre, and of a frozen one only the frame that plays."""
    sound = audible(timbre)
    return frozen_at(sound, sound.voicing.frozen_at_s) if sound.voicing.frozen else sound


def _write_cycle(path: str | Path, sound: Timbre, options: ExportOptions) -> tuple[str, ...]:
    size, rate_hz = options.frame_size, options.rate_hz
    at_s = waves.wave_times_s(sound, 1) if options.at_s is None else np.array([options.at_s])
    wave, warnings = waves.waves_from_timbre(sound, at_s, size, normalise=options.normalise)
    # The root must be a MIDI note, which a very long or short period is only at another rate.
    while rate_hz / size < midi_to_hz(0):
        rate_hz = min(2 * rate_hz, MAX_RATE_HZ)
    while rate_hz / size > midi_to_hz(127):
        rate_hz //= 2
    if rate_hz != options.rate_hz:
        warnings += (f"the rate is set to {rate_hz:,} Hz, so that the pitch is a MIDI note",)
    tag = sampler_chunk(rate_hz, rate_hz / size, (0, size - 1))
    with atomic_write(path) as file:
        file.write(wav_bytes(wave[0], rate_hz, options.sample_format or "float", tag))
    return warnings


def _write_table(
    path: str | Path, sound: Timbre, options: ExportOptions, *, as_wt: bool
) -> tuple[str, ...]:
    size = options.frame_size
    surge_takes = size.bit_count() == 1 and size <= wt.LARGEST_WT_FRAME
    rule = f"a frame size that is a power of two up to {wt.LARGEST_WT_FRAME}"
    if as_wt and not surge_takes:
        raise SinewrightError(f"a .wt file needs {rule}, not {size}")
    count = options.frames or waves.natural_wave_count(sound, MOST_WAVES)
    at_s = waves.wave_times_s(sound, count)
    table, warnings = waves.waves_from_timbre(sound, at_s, size, normalise=options.normalise)
    if as_wt:
        wt.write_wt(path, table)
        return warnings
    sample_format = options.sample_format or "float"
    # Surge plays tagged 16-bit tables too loud, and hardware expects a bare file.
    tags = {} if sample_format == "pcm16" else wavetable_chunks(size)
    with atomic_write(path) as file:
        file.write(wav_bytes(table.ravel(), options.rate_hz, sample_format, tags))
    if not surge_takes:
        warnings += (f"Surge needs {rule}",)
    if count > SERUM_WAVES:
        warnings += (f"Serum and Vital take at most {SERUM_WAVES} of these {count} frames",)
    return warnings
