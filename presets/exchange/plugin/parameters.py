"""What a host may automate: the sound's settings, and MIDI's controllers."""

import math
import zlib
from typing import NamedTuple

import numpy as np

from presets.exchange.names import one_line
from synth.engine.layout import structure
from synth.engine.preparing.patch import SETTING_PLACES
from synth.midi_codes import Control, Status
from synth.setting import Setting
from synth.voicing import MACROS, SETTINGS, Voicing

_MACROS = [f"macro{number + 1}" for number in range(MACROS)]
# The host gives the tempo, a frozen moment is chosen by eye, and formants are kept in the tables.
_FIXED = ("tempo_bpm", "frozen_at_s", "keep_formants")
# The same for every sound, since some hosts keep automation by its place in this list.
KNOBS = (*_MACROS, *(name for name in SETTINGS if name not in (*_MACROS, *_FIXED)))

CURVE_STEPS = 256  # a power of two, for the wrapper's search
_MOST_CHOICES = max(len(setting.choices) for setting in SETTINGS.values())
KNOB = structure(
    first=np.float64,  # the sound's own value
    low=np.float64,
    high=np.float64,
    curve=(np.float64, CURVE_STEPS + 1),  # the values at even shares of the travel
    setting=np.int32,
    steps=np.int32,  # 0 if continuous
    decimals=np.int32,
    title=(np.uint16, 64),
    unit=(np.uint16, 8),
    choices=("S16", _MOST_CHOICES),
)


class Controller(NamedTuple):
    number: int  # in VST3, which counts channel pressure and bend among the controllers
    status: int = Status.CONTROL
    rest: int = 0
    top: int = 127


_CHOOSERS = (
    *(Control.UNREGISTERED, Control.UNREGISTERED_FINE),
    *(Control.REGISTERED, Control.REGISTERED_FINE),
)
_RESTS = {Control.PAN: 64} | dict.fromkeys((Control.VOLUME, Control.EXPRESSION, *_CHOOSERS), 127)
# In the order in which those of one moment are played: a reset must not undo the others.
CONTROLLERS = (
    *(
        Controller(number, rest=_RESTS.get(number, 0))
        for number in dict.fromkeys((Control.RESET, *_CHOOSERS, *Control))
    ),
    Controller(128, Status.PRESSURE),
    Controller(129, Status.BEND, rest=8192, top=16383),
)


def knob_id(name: str) -> int:
    """Clear of the controllers' ids below, and of those that hosts keep for themselves above."""
    return zlib.crc32(name.encode()) & (1 << 30) - 1 | 1 << 30


def knobs_of(voicing: Voicing) -> np.ndarray:
    knobs, titles = np.zeros(len(KNOBS), KNOB), _titles(voicing)
    for knob, name in zip(knobs, KNOBS, strict=True):
        first = SETTINGS[name].number(getattr(voicing, name))
        setting = _for_hosts(name, first)
        knob["first"], knob["low"], knob["high"] = first, setting.low, setting.high
        knob["setting"] = SETTING_PLACES[name]
        put_text(knob["title"], titles[name])
        put_text(knob["unit"], setting.unit)
        if isinstance(setting.default, int):
            knob["steps"] = setting.high - setting.low
            choices = ("off", "on") if isinstance(setting.default, bool) else setting.choices
            knob["choices"][: len(choices)] = [choice.capitalize() for choice in choices]
        else:
            knob["curve"] = [setting.at_share(n / CURVE_STEPS) for n in range(CURVE_STEPS + 1)]
            finest = np.diff(knob["curve"]).min()
            knob["decimals"] = min(math.ceil(-math.log10(finest / 3)), 4)
    return knobs


def put_text(room: np.ndarray, text: str) -> None:
    """As UTF-8 or UTF-16, to suit the room. It is cut between letters, and always ends in a 0."""
    coding = "utf-8" if room.itemsize == 1 else "utf-16-le"
    fitting = one_line(text).encode(coding)[: room.nbytes - room.itemsize]
    units = np.frombuffer(fitting.decode(coding, errors="ignore").encode(coding), room.dtype)
    room[: len(units)] = units


def _for_hosts(name: str, first: float) -> Setting:
    """The window's own travel, since automation is kept as shares of it, unless it misses."""
    setting = SETTINGS[name]
    low, high = setting.travel
    if not low <= first <= high:
        around = max(first + low, setting.low), min(first + high, setting.high)
        return setting._replace(usual=around)
    return setting._replace(in_octaves=True) if name.endswith("_beats") else setting


def _titles(voicing: Voicing) -> dict[str, str]:
    """Hosts and scripts find parameters by title, so no macro may take another's."""
    titles = {name: SETTINGS[name].label for name in KNOBS}
    for macro, given in zip(_MACROS, map(one_line, voicing.macro_names), strict=True):
        others = (title.casefold() for name, title in titles.items() if name != macro)
        if given:
            titles[macro] = f"{titles[macro]}: {given}" if given.casefold() in others else given
    return titles
