"""The public recordings beside the checkout. Tests that need them skip where they are absent."""

from pathlib import Path, PurePosixPath

import pytest

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
_LISTING = Path(__file__).with_suffix(".txt")  # their names, so that as many cases are counted


def shared_file(relative):
    path = DATA / relative
    if not path.exists():
        pytest.skip(f"../shared/data/{relative} is absent")
    return path


def shared_files(pattern):
    """Parameters for `parametrize`: each matching file, as a skipped case where it is absent."""
    depth = len(PurePosixPath(pattern).parts)
    listed = [PurePosixPath(line) for line in _LISTING.read_text("utf-8").splitlines()]
    known = {DATA / name for name in listed if len(name.parts) == depth and name.match(pattern)}
    paths = sorted(path for path in known | set(DATA.glob(pattern)) if path.name != "SOURCES.md")
    return [_case(path) for path in paths or [DATA / pattern]]


def _case(path):
    reason = f"../shared/data/{path.relative_to(DATA).as_posix()} is absent"
    return pytest.param(
        path, id=path.name, marks=pytest.mark.skipif(not path.exists(), reason=reason)
    )
