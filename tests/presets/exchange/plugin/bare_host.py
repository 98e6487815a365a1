"""Builds and drives bare_host.c. A step is its code and up to seven numbers."""

import itertools
import os
import subprocess
from pathlib import Path
from typing import NamedTuple

import numpy as np

from presets.exchange import plugin
from presets.exchange.plugin.making.library import run_zig
from presets.exchange.plugin.parameters import knob_id
from presets.exchange.plugin.systems import SYSTEMS

SET_UP, ACTIVATE, PROCESSING, EVENT, POINT, CONTROL, TRANSPORT, PROCESS = range(8)
TAIL, CLASS_ID, RESTORE = range(8, 11)
PLAYING_IN_TIME = 1 << 1 | 1 << 9 | 1 << 10
NO_CLASSES = 3


class Result(NamedTuple):
    samples: np.ndarray
    answers: list
    allocations: int
    allocations_while_processing: int


class BareHost:
    def __init__(self, folder, system="linux"):
        self._folder, self._system = folder, SYSTEMS[system]
        words = ["build-exe", "-OReleaseFast", "-fstrip", "-fno-compiler-rt", "-fno-ubsan-rt"]
        words += ["-target", self._system.architectures[0].target, "-mcpu", "baseline"]
        words += ["-rdynamic", "-femit-bin=host.exe", f"-I{Path(plugin.__file__).parent}/wrapper"]
        words += [f"-l{name}" for name in self._system.libraries]
        words += ["-cflags", "-ffreestanding", "--", str(Path(__file__).with_suffix(".c"))]
        run_zig(words, folder)

    def start(self, bundle, steps=(), *, through=(), project=b"", **environment):
        rows = np.array([(*step, *[0] * (8 - len(step))) for step in steps], float)
        rows.tofile(self._folder / "steps")
        (self._folder / "project").write_bytes(project)
        code = bundle / "Contents" / self._system.library.format(bundle.stem)
        return subprocess.run(
            [*through, "./host.exe"],
            cwd=self._folder,
            env=os.environ | environment | {"PLUGIN": str(code)},
            capture_output=True,
            text=True,
            timeout=300,
        )

    def run(self, bundle, steps, **options):
        done = self.start(bundle, steps, **options)
        assert done.returncode == 0, done.stderr
        *answers, allocations, while_processing = np.fromfile(self._folder / "answers")
        samples = np.fromfile(self._folder / "samples", np.float32).reshape(-1, 2)
        return Result(samples, answers, allocations, while_processing)


def opening(rate_hz=48_000):
    return [(SET_UP, rate_hz), (ACTIVATE, 1), (PROCESSING, 1)]


def setting(name, value, offset=0):
    return POINT, offset, knob_id(name), value


def blocks(messages, frames, sizes=(512,), each=lambda _start: []):
    """Steps that play (frame, MIDI bytes or a step) in blocks of these sizes, in turn."""
    steps, start = [], 0
    for size in itertools.cycle(sizes):
        size = min(size, frames - start)
        steps += each(start)
        steps += [_step(at - start, sent) for at, sent in messages if start <= at < start + size]
        steps.append((PROCESS, size, 2))
        if (start := start + size) == frames:
            return steps
    raise AssertionError


def _step(offset, message):
    """As the VST3 documentation has hosts translate MIDI."""
    if not isinstance(message, bytes):
        return message[0], offset, *message[2:]
    kind, channel, first, last = message[0] >> 4, message[0] & 15, message[1], message[-1]
    return {
        0x8: (EVENT, offset, 1, channel, first),
        0x9: (EVENT, offset, 0, channel, first, 0, last / 127),
        0xA: (EVENT, offset, 3, channel, first, last / 127),
        0xB: (CONTROL, offset, channel, first, last / 127),
        0xD: (CONTROL, offset, channel, 128, first / 127),
        0xE: (CONTROL, offset, channel, 129, (first + 128 * last) / 16383),
    }[kind]
