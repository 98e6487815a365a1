"""The wrapper's generated.h: every size, code and structure that Python already defines."""

from ctypes import c_double
from importlib import metadata
from typing import Any

import numpy as np

from analysis.limits import MAX_RATE_HZ, MIN_RATE_HZ
from presets.exchange.plugin import sound_file
from presets.exchange.plugin.parameters import CONTROLLERS, CURVE_STEPS, KNOB, KNOBS, Controller
from synth.engine import layout
from synth.engine.layout.sound import PATCH
from synth.engine.layout.state import ALIGNMENT, ENGINE, NOISE
from synth.engine.native.interface import ARGUMENTS, PREFIX
from synth.midi_codes import Status

# The functions that the wrapper calls, and how many of their first arguments are addresses.
CALLED = {"prepare": 1, "make_noise": 1, "set_patch": 3, "send": 1, "process": 3, "reset": 1}
BUILDS = ("plain", "wide")
_STRUCTURES = {sound_file.SEAL: "Seal", KNOB: "Knob", sound_file.SOUND: "Sound"}


def header() -> str:
    """BUILD is given on the command line, since it is a digest of this text too."""
    lines = ["#pragma once", "#include <stdint.h>"]
    lines += [f"#define {name} {value}" for name, value in _constants().items()]
    lines += [_structure(dtype, name) for dtype, name in _STRUCTURES.items()]
    rows = ", ".join("{" + ", ".join(str(int(n)) for n in row) + "}" for row in CONTROLLERS)
    lines.append(f"typedef struct {{ int32_t {', '.join(Controller._fields)}; }} Controller;")
    lines.append(f"static const Controller controllers[] = {{{rows}}};")
    members = " ".join(_function(name, f"(*{name})") for name in CALLED)
    lines.append(f"typedef struct {{ {members} }} Engine;")
    for build in BUILDS:
        lines += [_function(name, symbol(build, name)) for name in CALLED]
        addresses = ", ".join(symbol(build, name) for name in CALLED)
        lines.append(f"static const Engine {build}_engine = {{{addresses}}};")
    return "\n".join(lines) + "\n"


def symbol(build: str, function: str) -> str:
    return f"{PREFIX}{build}_{function}"


def version() -> str:
    try:
        return metadata.version("sinewright")
    except metadata.PackageNotFoundError:  # run from a checkout
        return "0"


def _constants() -> dict[str, object]:
    shared = ("BLOCK", "LOOKAHEAD_FRAMES", "MIDI_CHANNELS", "TAIL_REVERB_TIMES")
    return {
        **{name: getattr(layout, name) for name in shared},
        **{f"KIND_{kind.name}": kind.value for kind in layout.Kind},
        **{f"STATUS_{status.name}": status.value for status in Status},
        "ALIGNMENT": ALIGNMENT,
        "ENGINE_BYTES": ENGINE.itemsize,
        "USED_ENGINE_BYTES": _offset(ENGINE, "history"),
        "NOISE_BYTES": NOISE.itemsize,
        "PITCHES_OFFSET": _offset(PATCH, "pitches"),
        "MIN_RATE_HZ": MIN_RATE_HZ,
        "MAX_RATE_HZ": MAX_RATE_HZ,
        "KNOBS": len(KNOBS),
        "RELEASE_KNOB": KNOBS.index("release_s"),
        "REVERB_KNOB": KNOBS.index("reverb"),
        "REVERB_TIME_KNOB": KNOBS.index("reverb_s"),
        "CONTROLLERS": len(CONTROLLERS),
        "CURVE_STEPS": CURVE_STEPS,
        "SOUND_FILE": f'"{sound_file.SOUND_FILE}"',
        "SOUND_MARK": f"{sound_file.SOUND_MARK}u",
        "CHECKSUM_FACTOR": f"{sound_file.CHECKSUM_FACTOR}u",
        "VERSION": f'"{version()}"',
    }


def _offset(structure: np.dtype[Any], field: str) -> int:
    assert structure.fields
    return int(structure.fields[field][1])


def _structure(dtype: np.dtype[Any], name: str) -> str:
    """numpy pads an aligned structure as C does."""
    members = []
    for field in dtype.names or ():
        kind, shape = dtype[field].base, dtype[field].shape
        if kind.kind == "S":
            shape += (kind.itemsize,)
        plain = {"S": "char", "f": "double"}.get(kind.kind, f"{kind.name}_t")
        sizes = "".join(f"[{size}]" for size in shape)
        members.append(f"{_STRUCTURES.get(kind, plain)} {field}{sizes};")
    if dtype is sound_file.SOUND:
        members.append("_Alignas(ALIGNMENT) char patch[];")
    return f"typedef struct {{ {' '.join(members)} }} {name};"


def _function(name: str, declared_as: str) -> str:
    numbers = ARGUMENTS[name][CALLED[name] :]
    kinds = ["const void *"] * CALLED[name]
    kinds += ["double" if kind is c_double else "int64_t" for kind in numbers]
    return f"int64_t {declared_as}({', '.join(kinds)});"
