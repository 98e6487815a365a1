"""What every audio decoder returns, and the length limit they share."""

from pathlib import Path
from typing import NamedTuple

from analysis.arrays import Floats
from analysis.errors import SinewrightError
from analysis.limits import MAX_AUDIO_SAMPLES

TRUNCATED = "the file is truncated or damaged; the part that could be read is used"


class Decoded(NamedTuple):
    frames: Floats  # (frames, channels), full scale 1
    rate_hz: int
    warnings: tuple[str, ...] = ()


def check_length(path: str | Path, samples: int) -> None:
    if samples > MAX_AUDIO_SAMPLES:
        raise SinewrightError(
            f"{path} is too long: the limit is {MAX_AUDIO_SAMPLES:,} samples over all channels; "
            "cut out the part you need"
        )
