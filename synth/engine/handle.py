"""Python's handle on one running copy of the engine."""

import ctypes
import threading

import numpy as np

from analysis.arrays import Floats32
from synth.engine.callback import output_callback
from synth.engine.event import Event
from synth.engine.layout import ENGINE, HISTORY_FRAMES, Kind
from synth.engine.ordering import SharedInteger
from synth.engine.oscillators import fill_grid_waves
from synth.engine.reverb import set_delays
from synth.engine.rings import EventRing
from synth.engine.table import Table, playing_table
from synth.timbre import Timbre


class Engine:
    """Owns the shared memory, and everything whose address the callback may hold."""

    def __init__(self, table: Table, rate_hz: int, *, channels: int = 2, volume: float = 1.0):
        self.rate_hz = rate_hz
        self.callback = output_callback()
        # Untouched pages cost no memory, and as bytes numpy leaves them untouched.
        self._memory = np.zeros(ENGINE.itemsize, np.uint8).view(ENGINE)
        self.address: int = self._memory.ctypes.data
        self.state = state = self._memory[0]
        state["rate_hz"], state["output_channels"] = rate_hz, channels
        state["volume"] = state["target_volume"] = volume
        state["work_budget"] = np.iinfo(np.int64).max
        state["playhead_s"] = -1
        state["limiter"]["gain"] = state["limiter"]["needed"] = state["lowest_limiter_gain"] = 1
        fill_grid_waves(self._memory["bank"])
        set_delays(self._memory["reverb"], rate_hz)
        self.live = EventRing(self._memory["live"])
        self.timed = EventRing(self._memory["timed"])
        self._offered = SharedInteger(self._memory["offered_table"])
        self._serial_in_use = SharedInteger(self._memory["table_serial"])
        self._frames_out = SharedInteger(self._memory["frames_out"])
        self._lock = threading.Lock()
        self._tables: list[Table] = []
        self._clips: list[Floats32] = []
        self.offer(table)

    def touch_memory(self) -> None:
        """Have the system map every page now, before a real-time thread faults on one."""
        self._memory.view(np.uint8)[::1024] += 0

    def offer(self, table: Table) -> None:
        """Hand over a table, and free those that the callback has let go of."""
        with self._lock:
            in_use = self._serial_in_use.acquire()
            serials = [kept.serial for kept in self._tables]
            if in_use in serials:
                del self._tables[: serials.index(in_use)]
            self._tables.append(table)
            self._offered.release(table.header.ctypes.data)

    def play_timbre(self, timbre: Timbre, *, noise: bool = True) -> None:
        self.offer(playing_table(timbre, self.rate_hz, noise=noise))

    def play_clip(self, samples: Floats32 | None, start: int | None = 0) -> None:
        """Crossfade to mono samples at the engine's rate, or to none. No start: carry on."""
        with self._lock:
            if not self.live.pending:
                held = set(self.state["clips"]["address"].tolist())
                self._clips = [clip for clip in self._clips if clip.ctypes.data in held]
            event = Event(Kind.CLIP)
            if samples is not None:
                self._clips.append(clip := np.ascontiguousarray(samples, dtype=np.float32))
                place = -1 if start is None else max(start, 0)
                event = Event(Kind.CLIP, clip.ctypes.data, value=place, amount=len(clip))
            self.live.put_or_release_all(event)

    @property
    def frames_done(self) -> int:
        return self._frames_out.acquire()

    @property
    def is_silent(self) -> bool:
        state = self.state
        busy = self.live.pending or self.timed.pending or state["clips"]["address"].any()
        return not (busy or state["sounding_voices"] or state["reverb"]["times_left"])

    def history(self, start: int, end: int) -> Floats32:
        """(end - start, 2) of the output, valid for the last HISTORY_FRAMES frames."""
        return np.asarray(self.state["history"][np.arange(start, end) % HISTORY_FRAMES])

    def render(self, frames: int) -> Floats32:
        """(frames, channels) from the callback, called here instead of by a device."""
        output = np.empty((frames, self.state["output_channels"]), dtype=np.float32)
        word, count = ctypes.c_ssize_t, ctypes.c_ulong
        prototype = ctypes.CFUNCTYPE(ctypes.c_int, word, word, count, word, count, word)
        prototype(self.callback.address)(0, output.ctypes.data, frames, 0, 0, self.address)
        return output
