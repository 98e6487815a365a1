"""Checks that installing needs no compiler on any supported system. Needs `pip install uv`.

pip takes the newest version even where that comes only as source. So the dependencies must resolve
to the same versions whether or not source is allowed. `pip download --platform` cannot show this:
it judges each dependency's markers by the machine that it runs on.
"""

import itertools
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PYTHONS = ("3.11", "3.13")
SYSTEMS = {
    "Debian 12, x86-64": "x86_64-manylinux_2_36",
    "Debian 12, arm64": "aarch64-manylinux_2_36",
    "Ubuntu 22.04, x86-64": "x86_64-manylinux_2_35",
    "macOS 13, Intel": "x86_64-apple-darwin",
    "macOS 13, Apple silicon": "aarch64-apple-darwin",
    "Windows, x86-64": "x86_64-pc-windows-msvc",
}
WAYS = {"pipx install": (), "scripts/run": ("--constraint", "constraints.txt")}


def resolved(*options: str) -> set[str]:
    """Each package as name==version."""
    command = [sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", "--quiet"]
    done = subprocess.run(
        [*command, "--extra=plugin", "--no-header", "--no-annotate", *options],
        cwd=ROOT,
        env={**os.environ, "MACOSX_DEPLOYMENT_TARGET": "13.0"},
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise LookupError(" ".join(done.stderr.split()))
    return set(done.stdout.split())


def trouble(*options: str) -> str:
    try:
        source = resolved(*options) - resolved(*options, "--only-binary", ":all:")
    except LookupError as error:
        return str(error)
    return f"no wheels with {', '.join(sorted(source))}" if source else ""


def main() -> int:
    failed = False
    for system, python, way in itertools.product(SYSTEMS, PYTHONS, WAYS):
        found = trouble(
            "--python-platform", SYSTEMS[system], "--python-version", python, *WAYS[way]
        )
        print(f"{system}, Python {python}, {way}: {found or 'wheels'}")
        failed |= bool(found)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
