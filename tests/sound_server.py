"""Private PulseAudio and JACK servers: real audio devices and MIDI ports without hardware."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import zlib
from contextlib import contextmanager
from pathlib import Path

import numpy as np

RATE_HZ = 48_000
DEVICE = "pulse"


def is_installed():
    return sys.platform == "linux" and all(map(shutil.which, ("pulseaudio", "parec", "paplay")))


def wait_until(condition, seconds=60, what="the condition"):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"{what} did not come about in {seconds} s"
        time.sleep(0.01)


class SoundServer:
    """What is played into its sink `room` also arrives at its input, like a microphone."""

    def __init__(self):
        # A socket's path must be short, which pytest's own folders are not.
        self._folder = Path(tempfile.mkdtemp(prefix="pulse"))
        self._socket = self._folder / "socket"
        self.environment = {"PULSE_SERVER": f"unix:{self._socket}"}
        self._process = None

    def start(self):
        private = dict.fromkeys(("HOME", "XDG_RUNTIME_DIR", "XDG_CONFIG_HOME"), str(self._folder))
        self._socket.unlink(missing_ok=True)
        self._process = subprocess.Popen(
            [
                *("pulseaudio", "-n", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm"),
                *("-L", f"module-native-protocol-unix auth-anonymous=1 socket={self._socket}"),
                "-L",
                f"module-null-sink sink_name=room rate={RATE_HZ} format=float32le norewinds=1",
            ],
            env={**os.environ, **private},
            stderr=subprocess.DEVNULL,
        )
        wait_until(lambda: self._run("pactl", "get-sink-mute", "room") == 0, what="PulseAudio")

    def stop(self):
        if self._process:
            self._process.kill()
            self._process.wait()
            self._process = None

    def close(self):
        self.stop()
        shutil.rmtree(self._folder)

    @contextmanager
    def paused(self):
        self._run("pactl", "suspend-sink", "room", "1")
        yield
        self._run("pactl", "suspend-sink", "room", "0")

    def play(self, path):
        """Starts playing a file into the room; returns the process."""
        return subprocess.Popen(["paplay", "-d", "room", str(path)], env=self._env())

    @contextmanager
    def listening(self):
        """Yields a function that returns the (N, 2) samples heard in the room so far."""
        with tempfile.NamedTemporaryFile(dir=self._folder) as heard:
            options = ["--format=float32le", f"--rate={RATE_HZ}", "--latency-msec=20"]
            process = subprocess.Popen(
                ["parec", "-d", "room.monitor", *options], env=self._env(), stdout=heard
            )

            def so_far():
                content = Path(heard.name).read_bytes()
                return np.frombuffer(content[: len(content) // 8 * 8], "<f4").reshape(-1, 2)

            try:
                wait_until(lambda: len(so_far()), what="listening")
                yield so_far
            finally:
                process.terminate()
                process.wait()

    def _env(self):
        return {**os.environ, **self.environment}

    def _run(self, *words):
        return subprocess.run(words, env=self._env(), capture_output=True).returncode


def has_jack():
    return sys.platform == "linux" and all(map(shutil.which, ("jackd", "jack_midiseq", "setpriv")))


class JackServer:
    """For a process of its own: libjack looks at the environment, and remembers servers."""

    def __init__(self):
        self.environment = {
            **os.environ,
            # JACK has room for eight names, and a killed server's is freed only by its namesake.
            "JACK_DEFAULT_SERVER": f"test{zlib.crc32(os.fsencode(__file__)):x}",
            "JACK_NO_AUDIO_RESERVATION": "1",
            "JACK_NO_START_SERVER": "1",
        }
        self._processes = []

    def start(self, *, in_step=False):
        """in_step: a late client delays the server instead of losing its messages."""
        self.run("jackd", "-r", *["-S"] * in_step, "-d", "dummy")
        wait_until(lambda: not self.run("jack_lsp").wait(), what="JACK")

    def run(self, *words):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        words = ("setpriv", "--pdeathsig", "TERM", *words)  # none outlives a test that crashes
        self._processes.append(subprocess.Popen(words, env=self.environment, **quiet))
        return self._processes[-1]

    def signal(self, number):
        self._processes[0].send_signal(number)

    def close(self):
        for process in self._processes[1:]:
            process.kill()
        for process in self._processes:
            process.terminate()
            process.send_signal(signal.SIGCONT)
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()  # until then the next server of its name takes it for running
        self._processes = []
