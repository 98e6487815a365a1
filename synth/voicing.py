"""How a timbre is played: the settings that leave its coefficients alone."""

from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from analysis.errors import SinewrightError
from analysis.limits import MAX_PARTIALS

__all__ = ["Voicing"]

MAX_UNISON = 7


class Setting(NamedTuple):
    """The range and wording of one number, shared by checks, controls and the command line."""

    label: str
    default: float
    low: float
    high: float
    unit: str
    help: str

    def check(self, value: object) -> None:
        name = self.label.lower()
        if not isinstance(value, int | float) or not self.low <= value <= self.high:
            span = f"{self.low:g} to {self.high:g} {self.unit}".strip()
            raise SinewrightError(f"{name} must be from {span}, not {value!r:.40}")
        if isinstance(self.default, int) and value != int(value):
            raise SinewrightError(f"{name} must be a whole number, not {value!r}")


def _number(label: str, default: float, low: float, high: float, unit: str, text: str) -> Any:
    return field(default=default, metadata={"is": Setting(label, default, low, high, unit, text)})


def _switch(label: str, text: str) -> Any:
    return _number(label, False, 0, 1, "", text)


@dataclass(frozen=True, kw_only=True)
class Voicing:
    level_db: float = _number("Level", 0.0, -200, 200, "dB", "Loudness of this sound")
    attack_s: float = _number("Attack", 0.005, 0, 10, "s", "Time to reach full level")
    decay_s: float = _number("Decay", 0.3, 0, 20, "s", "Time to fall to the sustain level")
    sustain: float = _number("Sustain", 1.0, 0, 1, "", "Level while the key is held")
    release_s: float = _number("Release", 0.15, 0, 20, "s", "Time to fade after the key is let go")

    sweep_octaves: float = _number(
        "Sweep", 0.0, -10, 10, "oct", "Brightness envelope: above 0 a note darkens, below it opens"
    )
    sweep_s: float = _number("Sweep time", 0.5, 0.01, 20, "s", "Length of the brightness envelope")
    velocity_brightness: float = _number("Touch", 0.0, 0, 1, "", "How much darker soft notes are")
    vibrato_cents: float = _number("Vibrato", 0.0, 0, 200, "ct", "Depth of added vibrato")
    vibrato_hz: float = _number("Vibrato rate", 5.5, 0.1, 20, "Hz", "Speed of added vibrato")
    unison: int = _number("Unison", 1, 1, MAX_UNISON, "", "Copies of each note")
    detune_cents: float = _number("Detune", 10.0, 0, 100, "ct", "Offset of the outermost copies")
    spread: float = _number("Spread", 0.7, 0, 1, "", "Stereo width of the copies")
    mono: bool = _switch("Mono", "One note at a time, gliding between held keys")
    glide_s: float = _number("Glide", 0.05, 0, 5, "s", "Time to slide to the next key in mono")
    bend_semitones: float = _number("Bend range", 2.0, 0, 48, "st", "Reach of the pitch wheel")
    reverb: float = _number("Reverb", 0.0, 0, 1, "", "Amount of room sound")
    reverb_s: float = _number("Reverb time", 1.8, 0.2, 10, "s", "Time for the room to fall 60 dB")

    noise_level: float = _number("Noise", 1.0, 0, 4, "×", "Level of the recorded noise")
    pitch_depth: float = _number("Pitch curve", 1.0, 0, 4, "×", "Depth of the recorded vibrato")
    speed: float = _number("Speed", 1.0, 0.05, 16, "×", "How fast the frames go by")
    frozen: bool = _switch("Freeze", "Play only the frame at the cursor")
    frozen_at_s: float = _number("Frozen at", 0.0, 0, 1e6, "s", "The moment that Freeze holds")
    keep_formants: bool = _switch("Keep formants", "Leave resonances in place when transposing")

    terms: int = _number("Terms", MAX_PARTIALS, 1, MAX_PARTIALS, "", "Partials in the sum")
    lanczos: bool = _switch("Lanczos", "Smooth the ripple of a partial sum")
    morph: float = _number("Morph", 0.0, 0, 1, "", "Share of the partner sound")

    def __post_init__(self) -> None:
        for name, setting in SETTINGS.items():
            setting.check(getattr(self, name))
            object.__setattr__(self, name, type(setting.default)(getattr(self, name)))


SETTINGS: dict[str, Setting] = {each.name: each.metadata["is"] for each in fields(Voicing)}
