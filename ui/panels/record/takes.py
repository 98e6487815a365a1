"""Looks after the recording on show: loads it, and keeps a take until it is saved."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

from PySide6.QtWidgets import QWidget

from analysis.progress import Progress, no_progress
from analysis.reading import Audio, read_audio
from synth.devices.recorder import Take
from ui.dialogs.questions import confirm
from ui.panels.record.session import Session
from ui.panels.record.sound import Sound
from ui.studio import Studio

Source = Callable[[Progress], Audio]  # slow, so called only in jobs


class Takes:
    def __init__(self, studio: Studio, session: Session, parent: QWidget) -> None:
        self._studio, self._session, self._parent = studio, session, parent
        self._unsaved: Source | None = None
        self._count = 0

    @property
    def is_unsaved(self) -> bool:
        return self._unsaved is not None

    def open_file(self, path: Path) -> None:
        """The take on show stays, and stays unsaved, if the file cannot be read."""
        replaced = self._unsaved
        self._load(
            f"Opening {path.name}",
            lambda progress: read_audio(path, progress=progress),
            path.stem,
            lambda _sound: self._release(replaced),
        )

    def add(self, take: Take) -> None:
        self._count += 1
        self._unsaved = lambda _progress: Audio(take.samples().astype(float), take.rate_hz)
        self._studio.recovery.keep_take(take.samples, take.rate_hz)
        self._load("", self._unsaved, f"Take {self._count}")

    def restore(self, path: Path) -> None:
        read = cache(lambda: read_audio(path))  # the file is replaced by the next autosave

        def source(_progress: Progress) -> Audio:
            return read()

        def keep(sound: Sound) -> None:
            self._studio.recovery.keep_take(lambda: sound.samples, sound.rate_hz)

        def failed(message: str) -> None:
            self._release(source)
            self._studio.warn(f"the take cannot be recovered: {message}")

        self._unsaved = source
        self._load("", source, "Recovered take", keep, failed)

    def save(self, then: Callable[[], object]) -> None:
        source, sound = self._unsaved, self._session.sound
        if not (source or sound):
            then()
            return
        if (path := self._ask_path()) is None:
            return

        def work(_progress: Progress) -> None:
            from synth.wav import write_samples

            if audio := source(no_progress) if source else sound:
                write_samples(path, audio.samples, audio.rate_hz)

        def done(_result: None) -> None:
            if source is self._unsaved and sound is self._session.sound:
                self._session.rename(path.stem)
            self._release(source)
            self._studio.say(f"Saved {path.name}")
            then()

        self._studio.jobs.run("", work, done)

    def _ask_path(self) -> Path | None:
        name = f"{self._session.name or 'Take'}.wav"
        path = self._studio.ask_save_path(self._parent, "Save take", name, "WAV (*.wav)")
        if path and path.suffix.lower() != ".wav":  # as in "take 1.5"
            path = path.with_name(f"{path.name}.wav")
            if path.exists() and not confirm(self._parent, f"{path.name} exists.", "Replace"):
                return None
        return path

    def _release(self, source: Source | None) -> None:
        """Stop guarding a take, unless a newer one has come since."""
        if source is not None and source is self._unsaved:
            self._unsaved = None
            self._studio.recovery.keep_take(None)

    def _load(
        self,
        label: str,
        source: Source,
        name: str,
        loaded: Callable[[Sound], object] = id,
        failed: Callable[[str], object] | None = None,
    ) -> None:
        def work(progress: Progress) -> tuple[Sound, tuple[str, ...]]:
            audio = source(progress)
            return Sound(audio.samples, audio.rate_hz), audio.warnings

        def done(result: tuple[Sound, tuple[str, ...]]) -> None:
            sound, warnings = result
            loaded(sound)
            self._session.open(sound, name)
            self._studio.warn(warnings)

        # An unsaved take must reach the screen, in case the file that follows it is unreadable.
        self._studio.jobs.run(label, work, done, failed, key=self, interrupts=not self.is_unsaved)
