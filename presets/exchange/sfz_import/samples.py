"""An SFZ as a list of samples with their places."""

import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from analysis.errors import SinewrightError
from analysis.reading.files import first_bytes
from presets.exchange.sfz_import.region import Region
from presets.exchange.sfz_import.settings import settings_of
from presets.exchange.sfz_import.syntax import read_regions
from synth.instrument import TOP_VELOCITY

_OUR_MARK = b"// Made with Sinewright"
_HEAD_BYTES = 65_536
_MOST_NAMED = 24


class Sample(NamedTuple):
    path: Path
    pitch: float | None  # the key that it is said to sound
    velocity: int | None  # None where it answers every velocity
    is_faded_by_controller: bool  # its dynamic is then not told by its velocities
    level_db: float
    span: tuple[int, int | None]
    loop: tuple[int, int] | None


class Sfz(NamedTuple):
    samples: list[Sample]
    settings: dict[str, float]
    is_ours: bool
    warnings: list[str]


def read_sfz(path: Path) -> Sfz:
    warnings: list[str] = []
    opcodes, ignored = read_regions(path, warnings)
    regions = _playing([Region(each) for each in opcodes], warnings)
    if not regions:
        raise SinewrightError(
            f"{path} has no region that plays a sample"
            + "".join(f"; {each}" for each in warnings[:1])
        )
    is_ours = _OUR_MARK in first_bytes(path, _HEAD_BYTES)
    uses: dict[tuple[Path, float, float], list[Region]] = {}
    for region in regions:
        use = region.sample(path.parent), region.number("offset", 0), region.number("end", 0)
        uses.setdefault(use, []).append(region)
    samples = [_sample(file, group, is_ours) for (file, _, _), group in uses.items()]
    settings = settings_of(list(uses.values()), is_ours=is_ours)
    ignored |= {re.sub(r"\d+", "N", name) for region in regions for name in region.unread()}
    if names := sorted(ignored):
        more = f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
        warnings.append(f"ignored: {', '.join(names[:_MOST_NAMED])}{more}")
    warnings += [f"ignored, as {fault}" for region in regions for fault in region.faults]
    return Sfz(samples, settings, is_ours, [f"{path.name}: {w}" for w in dict.fromkeys(warnings)])


def _playing(regions: list[Region], warnings: list[str]) -> list[Region]:
    switches = (region.key(name) for name in ("sw_default", "sw_last") for region in regions)
    switch = next((key for key in switches if key is not None), None)
    reasons = [region.why_silent(switch) for region in regions]
    for reason, count in Counter(filter(None, reasons)).items():
        warnings.append(f"ignored {count} region{'s' * (count > 1)} {reason}")
    return [region for region, reason in zip(regions, reasons, strict=True) if not reason]


def _sample(path: Path, regions: list[Region], is_ours: bool) -> Sample:
    """A sample that several regions play is still one note."""
    ranges = [region.velocities() for region in regions]
    low, high = min(low for low, _ in ranges), max(high for _, high in ranges)
    velocity = None if (low, high) == (1, TOP_VELOCITY) else round((low + high) / 2)
    samples = []
    for region in regions:
        pitch = region.pitch()
        start, end = (max(0, int(region.number(name, 0))) for name in ("offset", "end"))
        first, last = (int(region.number(name, 0)) for name in ("loop_start", "loop_end"))
        loops = region.text("loop_mode", "loop").startswith("loop") and first < last
        samples.append(
            Sample(
                path,
                region.key("pitch_keycenter")
                if is_ours
                else pitch,  # its unison copies are detuned
                velocity,
                region.has(r"xf(in|out)_(lo|hi)cc\d+"),
                region.level_db(velocity or TOP_VELOCITY),
                (start, end + 1 if end else None),
                (first, last) if loops else None,
            )
        )
    return samples[0]
