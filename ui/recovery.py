"""Autosaves unsaved edits and takes, and finds those that a crashed copy left behind."""

import secrets
import shutil
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QLockFile, QTimer

from presets.folders import home_folder
from presets.timbre_file import save_timbre
from synth.instrument import Instrument
from ui.document import Document
from ui.shell import Shell

_EVERY_MS = 2000
_SOUND, _TAKE, _LOCK = "sound.timbre", "take.wav", "lock"


class Locker:
    """One running copy's folder. The lock tells a live copy's from a dead one's."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.sound, self.take = folder, folder / _SOUND, folder / _TAKE
        self._lock = QLockFile(str(folder / _LOCK))
        self._lock.setStaleLockTime(0)  # stale only once its process has gone, however old

    def claim(self) -> bool:
        return self._lock.isLocked() or self._lock.tryLock(0)

    def leave(self) -> None:
        self._lock.unlock()

    def discard(self) -> None:
        self.leave()
        shutil.rmtree(self.folder, ignore_errors=True)


class Recovery:
    def __init__(self, document: Document, shell: Shell) -> None:
        self._document, self._jobs, self._warn = document, shell.jobs, shell.warn
        self._root = home_folder() / "recovery"
        self._own = Locker(self._root / secrets.token_hex(6))
        self._kept: Instrument | None = None
        self._claiming = threading.Lock()
        self._complained = False
        self._timer = QTimer(interval=_EVERY_MS)
        # Not under a moving mouse: the work would slow the drag, and be outdated at once.
        self._timer.timeout.connect(lambda: None if shell.turns.is_moving else self.keep_sound())
        self._timer.start()

    def left_behind(self) -> list[Locker]:
        """The work of copies that died, newest first. Each is now ours to discard or leave."""
        found = []
        with suppress(OSError):
            for folder in sorted(self._root.iterdir(), key=lambda path: -path.stat().st_mtime):
                # A folder without a lock or work in it is being made by a copy starting now.
                if folder != self._own.folder and any(folder.glob("*")):
                    locker = Locker(folder)
                    if locker.claim():
                        found.append(locker)
        for locker in found:
            if not (locker.sound.exists() or locker.take.exists()):
                locker.discard()
        return [locker for locker in found if locker.folder.exists()]

    def adopt(self, locker: Locker) -> Locker:
        """Move recovered work into this copy's own folder, so that a second crash keeps it too."""
        self._prepare()
        for theirs, ours in ((locker.sound, self._own.sound), (locker.take, self._own.take)):
            if theirs.exists():
                theirs.replace(ours)
        locker.discard()
        return self._own

    def rescue(self, autosave: Path) -> Path:
        """Move an autosave that cannot be read to where nothing deletes it, and say where."""
        kept = home_folder() / f"unread-{secrets.token_hex(3)}-{autosave.name}"
        try:
            return autosave.replace(kept)
        except OSError:
            return autosave

    def keep_sound(self) -> None:
        """The sound in hand if it is unsaved, or else the last that was set aside unsaved."""
        document = self._document
        aside = document.set_aside[-1].instrument if document.set_aside else None
        sound = document.instrument if document.is_unsaved else aside
        if sound is not self._kept:
            self._kept = sound
            self._store(self._own.sound, partial(save_timbre, sound) if sound else None)

    def keep_take(self, samples: Callable[[], np.ndarray] | None, rate_hz: int = 0) -> None:
        """Autosave what `samples()` returns, called on another thread. None: nothing to keep."""

        def write(path: Path) -> None:
            from synth.wav import write_samples

            write_samples(path, samples() if samples else np.zeros(0), rate_hz)

        self._store(self._own.take, samples and write)

    def close(self) -> None:
        self._timer.stop()
        self._own.discard()

    def _store(self, path: Path, write: Callable[[Path], None] | None) -> None:
        def work(_progress: object) -> None:
            if write is None:
                path.unlink(missing_ok=True)
            else:
                self._prepare()
                write(path)

        def failed(message: str) -> None:
            if path == self._own.sound:
                self._kept = None  # so that the timer tries again
            self._complain(message)

        self._jobs.run("", work, failed=failed, key=path, interrupts=False)

    def _prepare(self) -> None:
        with self._claiming:
            self._own.folder.mkdir(parents=True, exist_ok=True)
            self._own.claim()

    def _complain(self, message: str) -> None:
        if not self._complained:
            self._complained = True
            self._warn(f"autosave is not working: {message}")
