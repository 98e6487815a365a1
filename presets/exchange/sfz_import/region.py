"""What the opcodes of one region mean. It remembers which were read, so the rest can be named."""

import math
import os
import re
from pathlib import Path

from analysis.errors import SinewrightError
from analysis.notes import parse_note
from presets.exchange.sfz_import.paths import located
from presets.exchange.sfz_import.syntax import Opcodes

_TOP = 127
_USUAL_CONTROLLERS = {"7": 100, "10": 64, "11": 127}
_SPELLINGS = {
    "loopmode": "loop_mode",
    "loopstart": "loop_start",
    "loopend": "loop_end",
    "pitch": "tune",
}
# They choose among samples or label them, and need nothing here.
_HARMLESS = re.compile(r"(lo|hi)(key|rand)|seq_.*|.*label.*|set_cc\d+|sw_(lokey|hikey|default)")


class Region:
    def __init__(self, opcodes: Opcodes) -> None:
        self._opcodes = {_SPELLINGS.get(name, name): value for name, value in opcodes.items()}
        self._read: set[str] = set()
        self.faults: list[str] = []

    def text(self, name: str, default: str = "") -> str:
        self._read.add(name)
        return self._opcodes.get(name, default)

    def number(self, name: str, default: float) -> float:
        written = self.text(name)
        try:
            if math.isfinite(number := float(written.split()[0] if written else default)):
                return min(max(number, -1e12), 1e12)
        except ValueError:
            pass
        self.faults.append(f"{name}={written:.20} is not a number")
        return default

    def key(self, name: str) -> int | None:
        written = self.text(name).lower()
        try:
            return parse_note(written.split()[0]) if written not in ("", "sample", "-1") else None
        except SinewrightError:
            self.faults.append(f"{name}={written:.20} is not a key")
            return None

    def has(self, pattern: str) -> bool:
        return any(re.fullmatch(pattern, name) for name in self._opcodes)

    def unread(self) -> set[str]:
        return {name for name in self._opcodes.keys() - self._read if not _HARMLESS.fullmatch(name)}

    def sample(self, folder: Path) -> Path:
        base, name = self.text("default_path"), self.text("sample")
        path = located(folder, base + name)
        if not base or os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises on a long name
            return path
        return located(folder, f"{base}/{name}")  # a folder's last slash is often left off

    def pitch(self) -> float | None:
        """The key, with its fraction, that the sample itself must sound."""
        given = [key for key in map(self.key, ("pitch_keycenter", "key")) if key is not None]
        if not given and (lowest := self.key("lokey")) is not None and lowest == self.key("hikey"):
            given = [lowest]
        shift = self.number("transpose", 0) + self.number("tune", 0) / 100
        return given[0] - shift if given else None

    def velocities(self) -> tuple[float, float]:
        """The range in which it sounds fully."""
        low = max(self.number("lovel", 1), self.number("xfin_hivel", 1), 1)
        high = min(self.number("hivel", _TOP), self.number("xfout_lovel", _TOP), _TOP)
        self._read |= {"xfin_lovel", "xfout_hivel"}
        return min(low, _TOP), max(high, 1)

    def level_db(self, velocity: float) -> float:
        """With the player's own answer to the velocity, on which normalised samples rely."""
        scopes = ("", "group_", "master_", "global_")
        gain = math.prod(self.number(f"{scope}amplitude", 100) / 100 for scope in scopes)
        tracking = min(max(self.number("amp_veltrack", 100) / 100, 0), 1)
        gain *= 1 - tracking * (1 - self._curve(velocity))
        volume_db = sum(self.number(f"{scope}volume", 0) for scope in scopes)
        return min(max(volume_db + 20 * math.log10(max(gain, 1e-6)), -150), 150)

    def _curve(self, velocity: float) -> float:
        named = (re.fullmatch(r"amp_velcurve_(\d{1,3})", name) for name in self._opcodes)
        points = {int(name[1]): self.number(name[0], 1) for name in named if name}
        if not points:
            return (velocity / _TOP) ** 2
        points = {0: 0.0, _TOP: 1.0, **points}
        low, high = max(v for v in points if v < velocity), min(v for v in points if v >= velocity)
        return points[low] + (points[high] - points[low]) * (velocity - low) / (high - low)

    def why_silent(self, switch: int | None) -> str:
        """Empty if an ordinary key plays it. switch: the articulation that is chosen."""
        if not self.text("sample") or self.text("sample").startswith("*"):
            return "without a recording"
        if self.text("trigger", "attack").lower() not in ("attack", "first"):
            return "for releases or legato"
        if self.key("sw_last") not in (None, switch):
            return "of other key switches"
        is_off = "-1" in (self.text("hikey"), self.text("key"), self.text("end"))
        if is_off or not all(map(self._allows, self._opcodes)):
            return "that wait for a pedal or a controller"
        return ""

    def _allows(self, name: str) -> bool:
        if not (found := re.fullmatch(r"(lo|hi)cc(\d+)", name)):
            return not name.startswith("on_locc")
        value = self.number(f"set_cc{found[2]}", _USUAL_CONTROLLERS.get(found[2], 0))
        return (
            value >= self.number(name, 0) if found[1] == "lo" else value <= self.number(name, _TOP)
        )
