"""An SFZ instrument: a text file, and a folder of samples beside it.

A sample's name holds a digest of its content, so an older instrument's samples are untouched
until the new text has taken the place of the old.
"""

import hashlib
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from analysis.arrays import from_db, to_db
from analysis.errors import SinewrightError
from analysis.notes import midi_to_hz
from analysis.progress import Progress, stage
from presets.exchange.names import one_line, safe_file_name
from presets.exchange.sampler.key_samples import key_sample
from presets.exchange.wav.tagged_wav import wav_bytes
from presets.exchange.wav.tags import sampler_chunk
from synth.atomic_file import atomic_write
from synth.engine.layout import SHORTEST_RELEASE_S
from synth.timbre import Timbre
from synth.voicing import Voicing

_PEAK_DB = -1.0
_VOLUME_RANGE_DB = (-144.0, 6.0)  # of the opcode
_OWN_SAMPLE = r"[0-9]{3}_[0-9a-f]{8}\.wav"
_LONGEST_OLD_TEXT = 1 << 20


def write_sfz(
    path: Path,
    sound: Timbre,
    *,
    keys: tuple[int, int],
    step: int,
    rate_hz: int,
    sample_format: str,
    source: Path | None,
    progress: Progress,
) -> tuple[str, ...]:
    """A sample for every `step` keys. `source` is never removed with an older instrument."""
    # In SFZ, "=", "$", "#" and spaces in a path mean something.
    folder = path.parent / (re.sub(r"[^\w-]", "_", safe_file_name(path.stem)) + "_samples")
    older, had_folder = _own_samples(path, folder), folder.exists()
    regions: list[str] = []
    added: list[Path] = []
    try:
        with atomic_write(path) as text:
            folder.mkdir(exist_ok=True)
            lows = range(keys[0], keys[1] + 1, step)
            for done, low in enumerate(lows):
                high = min(low + step - 1, keys[1])
                key = (low + high + 1) // 2
                step_progress = stage(progress, done / len(lows), (done + 1) / len(lows))
                samples, loop = key_sample(sound, midi_to_hz(key), rate_hz, step_progress)
                if not samples.any():
                    continue
                gain = float(from_db(_PEAK_DB)) / np.abs(samples).max()
                tag = sampler_chunk(rate_hz, midi_to_hz(key), loop)
                content = wav_bytes(samples * gain, rate_hz, sample_format, tag)
                digest = hashlib.sha256(os.fsencode(path.name) + content).hexdigest()[:8]
                sample = folder / f"{key:03}_{digest}.wav"
                added += [sample] * (not sample.exists())
                with atomic_write(sample) as file:
                    file.write(content)
                older.discard(sample)
                volume_db = -to_db(gain) - 10 * np.log10(sound.voicing.unison)
                regions.append(_region(sample, (low, key, high), float(volume_db), loop))
            if not regions:
                raise SinewrightError("the sound is silent on all of these keys: nothing to export")
            text.write("\n".join(_lines(sound, regions)).encode() + b"\n")
    except BaseException:
        _remove(added)
        if not had_folder:
            with suppress(OSError):
                folder.rmdir()
        raise
    _remove([old for old in older if source is None or old.resolve() != source.resolve()])
    silent = ("the keys on which nothing sounds below half the sample rate are left out",)
    dry = ("the reverb is left out; add one in the sampler",)
    return silent * (len(regions) < len(lows)) + dry * bool(sound.voicing.reverb)


def _region(
    sample: Path, keys: tuple[int, int, int], volume_db: float, loop: tuple[int, int] | None
) -> str:
    mode = f"loop_continuous loop_start={loop[0]} loop_end={loop[1]}" if loop else "no_loop"
    return (
        f"<region> sample={sample.parent.name}/{sample.name} lokey={keys[0]} hikey={keys[2]}"
        f" pitch_keycenter={keys[1]} volume={np.clip(volume_db, *_VOLUME_RANGE_DB):.2f}"
        f" loop_mode={mode}"
    )


def _lines(sound: Timbre, regions: list[str]) -> Iterator[str]:
    for text in filter(None, (sound.name, sound.credit, "Made with Sinewright")):
        # Some players look for headers, opcodes and directives inside comments too.
        yield "// " + re.sub(r"[<>=#$*\\]", "_", one_line(text))
    voicing = sound.voicing
    for place in np.linspace(-1, 1, voicing.unison) if voicing.unison > 1 else [0.0]:
        yield ""
        yield f"<group> {_playing(voicing, place)}"
        yield from regions


def _playing(voicing: Voicing, place: float) -> str:
    """The opcodes of one unison copy, which stands at `place` from -1 to 1."""
    bend_cents = round(100 * voicing.bend_semitones)
    opcodes = {
        "ampeg_attack": voicing.attack_s,
        "ampeg_decay": voicing.decay_s,
        "ampeg_sustain": 100 * voicing.sustain,
        "ampeg_release": max(voicing.release_s, SHORTEST_RELEASE_S),
        "bend_up": bend_cents,
        "bend_down": -bend_cents,
    }
    if voicing.vibrato_cents:
        opcodes |= {"pitchlfo_depth": voicing.vibrato_cents, "pitchlfo_freq": voicing.vibrato_hz}
    if place:
        opcodes |= {
            "tune": round(place * voicing.detune_cents),
            "pan": 100 * place * voicing.spread,
        }
    return " ".join(f"{name}={round(value, 4):g}" for name, value in opcodes.items())


def _own_samples(path: Path, folder: Path) -> set[Path]:
    """The samples that an earlier export wrote for the instrument at `path`."""
    with suppress(OSError):
        if path.is_file():
            with path.open(encoding="utf-8", errors="replace") as file:
                text = file.read(_LONGEST_OLD_TEXT)
            names = re.findall(f"sample={re.escape(folder.name)}/({_OWN_SAMPLE})", text)
            return {folder / name for name in names}
    return set()


def _remove(samples: list[Path]) -> None:
    for sample in samples:
        with suppress(OSError):
            sample.unlink()
