"""Compiles the wrapper and links it with the engine. Nothing of any sound comes near this."""

import hashlib
import importlib.util
import math
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from pathlib import Path

from analysis.errors import SinewrightError
from analysis.progress import Progress
from presets.exchange.plugin.making.declarations import header
from presets.exchange.plugin.making.macos import universal
from presets.exchange.plugin.systems import Architecture, System
from synth.engine.native.cache import cached, source_digest

LINKER = "ziglang~=0.17.0"  # as in the extra `plugin`; its options change between versions
_WRAPPER = Path(__file__).parents[1] / "wrapper"
_LINKING = ("-dynamic", "-OReleaseFast", "-fstrip", "-fno-compiler-rt", "-fno-ubsan-rt")
_COMPILING = ("-std=c11", "-ffreestanding", "-fvisibility=hidden", "-fno-strict-aliasing")
_USUAL_WAIT_S, _LOOK_EVERY_S = 15.0, 0.1


def check_linker() -> None:
    if importlib.util.find_spec("ziglang") is None:
        python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
        command = f"{python} -m pip install {LINKER}"
        raise SinewrightError(f"a plug-in needs a linker, which this command adds: {command}")


@cache
def build_id() -> int:
    """Changes with anything that goes into the code. A sound is played only by its own build."""
    sources = [*sorted(_WRAPPER.rglob("*.[ch]")), *sorted(Path(__file__).parent.glob("*.py"))]
    texts = [source_digest().encode(), header().encode(), *map(Path.read_bytes, sources)]
    return int.from_bytes(hashlib.sha256(b"".join(texts)).digest()[:8], "little")


def library_for(system: System, progress: Progress) -> bytes:
    """Compilers tell no progress, so it is shown by the clock. If cancelled, the work is kept."""
    name = f"plug-in {build_id()} {system.architectures} {system.libraries}"
    workers, started = ThreadPoolExecutor(1), time.monotonic()
    work = workers.submit(cached, name, lambda: _library(system))
    workers.shutdown(wait=False)
    while wait([work], _LOOK_EVERY_S).not_done:
        progress(1 - math.exp((started - time.monotonic()) / _USUAL_WAIT_S))
    return work.result()


def _library(system: System) -> bytes:
    slices = [_linked(each, system.libraries) for each in system.architectures]
    return universal(slices) if len(slices) > 1 else slices[0]


def _linked(architecture: Architecture, libraries: tuple[str, ...]) -> bytes:
    from presets.exchange.plugin.making.engine_objects import engine_objects  # it loads LLVM

    objects = {f"{build}.o": code for build, code in engine_objects(architecture.triple).items()}
    words = ["build-lib", *_LINKING, "-target", architecture.target, "-mcpu", "baseline"]
    words += ["--name", "sinewright", "-femit-bin=sinewright", f"-DBUILD={build_id()}u"]
    words += ["-I.", f"-I{_WRAPPER}", *(f"-l{name}" for name in libraries), *objects]
    words += ["-cflags", *_COMPILING, "--", *map(str, sorted(_WRAPPER.rglob("*.c")))]
    try:
        with tempfile.TemporaryDirectory(prefix="sinewright-") as name:
            for file, content in (objects | {"generated.h": header().encode()}).items():
                Path(name, file).write_bytes(content)
            run_zig(words, Path(name))
            return Path(name, "sinewright").read_bytes()
    except OSError as error:
        raise SinewrightError(f"the plug-in could not be built: {error.strerror}") from error


def run_zig(words: list[str], folder: Path) -> None:
    """It leaves nothing outside the folder."""
    caches = dict.fromkeys(("ZIG_GLOBAL_CACHE_DIR", "ZIG_LOCAL_CACHE_DIR"), str(folder / "cache"))
    done = subprocess.run(
        [sys.executable, "-m", "ziglang", *words],
        cwd=folder,
        env=os.environ | caches,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    if done.returncode:
        details = done.stderr.decode(errors="replace").strip() or f"status {done.returncode}"
        cause = f"the plug-in could not be built: {details.splitlines()[0]}"
        raise SinewrightError(cause) from RuntimeError(details)
