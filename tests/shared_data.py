"""The public recordings beside the checkout. Tests that need them skip where they are absent."""

from pathlib import Path

import pytest

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def shared_file(relative):
    path = DATA / relative
    if not path.exists():
        pytest.skip(f"../shared/data/{relative} is absent")
    return path


def shared_files(pattern):
    """Parameters for `parametrize`: the matching files, or one skipped case."""
    found = [path for path in sorted(DATA.glob(pattern)) if path.name != "SOURCES.md"]
    absent = pytest.mark.skip(reason=f"../shared/data/{pattern} is absent")
    return [pytest.param(path, id=path.name) for path in found] or [
        pytest.param(None, marks=absent)
    ]
