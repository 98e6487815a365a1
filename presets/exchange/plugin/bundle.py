"""Writes the folder that hosts see as one VST3 instrument."""

import shutil
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path

from analysis.errors import SinewrightError
from analysis.progress import Progress, stage
from presets.exchange.names import one_line
from presets.exchange.plugin.making import macos
from presets.exchange.plugin.making.library import build_id, check_linker, library_for
from presets.exchange.plugin.sound_file import SOUND_FILE, class_id_for, sound_bytes
from presets.exchange.plugin.systems import SYSTEMS, this_system
from synth.atomic_file import atomic_write, check_writable
from synth.instrument import Instrument, Sound
from synth.tuning import Tuning

SUFFIX = ".vst3"
_SOUND, _ABOUT = f"Resources/{SOUND_FILE}", "Resources/Made by Sinewright.txt"
_COMPILING_SHARE = 0.9


def write_plugin(
    path: Path, sound: Sound, systems: Iterable[str], tuning: Tuning | None, progress: Progress
) -> tuple[str, ...]:
    """For the systems named, or this one, and any that the bundle being replaced was for.

    Nothing of the sound is dropped. The warnings say which systems are not fully tried.
    """
    instrument, contents = Instrument.of(sound), path / "Contents"
    wanted = set(systems) or {this_system()}
    if unknown := wanted - set(SYSTEMS):
        raise SinewrightError(f"there is no system {min(unknown)!r}: only {', '.join(SYSTEMS)}")
    _check_destination(path)
    check_linker()
    places = {key: system.library.format(path.stem) for key, system in SYSTEMS.items()}
    chosen = [key for key in SYSTEMS if key in wanted or (contents / places[key]).exists()]
    files = {}
    for index, key in enumerate(chosen):
        start, end = (_COMPILING_SHARE * done / len(chosen) for done in (index, index + 1))
        files[places[key]] = library_for(SYSTEMS[key], stage(progress, start, end))
    progress(_COMPILING_SHARE)
    name = one_line(instrument.name) or path.stem
    class_id = class_id_for(instrument.name, path.stem, contents / _SOUND)
    files[_SOUND] = sound_bytes(instrument, name, class_id, build_id(), tuning)
    files[_ABOUT] = _about(name, instrument.credit, chosen)
    if "macos" in chosen:
        files |= macos.bundle_files(path.stem, class_id)
    progress(1.0)
    _write_together(path, files)
    untried = (SYSTEMS[key] for key in chosen if key != "linux")
    return tuple(f"for {system.title}, plug-ins have been {system.tried}" for system in untried)


def _check_destination(path: Path) -> None:
    if path.suffix.lower() != SUFFIX or not path.stem.isprintable():
        raise SinewrightError(f"a plug-in needs a plain name that ends in {SUFFIX}: {path.name!r}")
    try:
        is_ours = any((path / "Contents" / name).is_file() for name in (_SOUND, _ABOUT))
        if not path.exists():
            check_writable(path)
        elif not (is_ours or (path.is_dir() and not any(path.iterdir()))):
            raise SinewrightError(f"{path} exists and is not a plug-in made by Sinewright")
    except OSError as error:
        raise SinewrightError(f"cannot write {path}: {error.strerror}") from error


def _write_together(path: Path, files: dict[str, bytes]) -> None:
    """No file is replaced before all are written, and a host that has the old ones keeps them."""
    is_new = not path.exists()
    try:
        with ExitStack() as drafts:
            for name, content in files.items():
                place = path / "Contents" / name
                place.parent.mkdir(parents=True, exist_ok=True)
                # Windows refuses to replace code that a host has loaded, and it seldom changes.
                if not (place.is_file() and place.read_bytes() == content):
                    draft = drafts.enter_context(atomic_write(place))
                    draft.write(content)
                    draft.flush()
    except BaseException as error:
        if is_new:
            shutil.rmtree(path, ignore_errors=True)
        if isinstance(error, OSError):
            raise SinewrightError(f"cannot write {path}: {error.strerror}") from error
        raise


def _about(name: str, credit: str, systems: list[str]) -> bytes:
    lines = [name, one_line(credit), "A VST3 instrument made by Sinewright (MIT licence)."]
    lines += [f"{SYSTEMS[key].title}: {SYSTEMS[key].tried}." for key in systems]
    lines.append("Move this bundle freely, but do not rename it: hosts find its code by its name.")
    return "".join(f"{line}\n" for line in lines if line).encode()
