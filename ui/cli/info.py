"""`sinewright info`: what a sound is and how large."""

import argparse

from analysis.notes import nearest_note, note_name
from presets.exchange.names import one_line
from presets.opening import Opened, open_sound
from ui.cli.console import print_json, progress_bar, warn, whole_number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_sound_arguments(parser, frame_size_option="--frame-size")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def add_sound_arguments(parser: argparse.ArgumentParser, *, frame_size_option: str) -> None:
    add = parser.add_argument
    add("sound", metavar="SOUND", help="a file, or a preset's name")
    add(
        "--kind",
        choices=("period", "wavetable", "recording", "coefficients"),
        help="what to take the file for; default: what its content suggests",
    )
    add(
        frame_size_option,
        type=whole_number(2, 1 << 20),
        metavar="N",
        help="take the file for a wavetable with this many samples in a wave",
    )


def run(arguments: argparse.Namespace) -> None:
    with progress_bar("opening") as progress:
        opened = open_sound(
            arguments.sound, kind=arguments.kind, frame_size=arguments.frame_size, progress=progress
        )
    warn(opened.warnings)
    facts = _facts(opened)
    if arguments.json:
        print_json(facts)
        return
    for key, value in facts.items():
        if text := _worded(key, value):
            label = key.removesuffix("_s").removesuffix("_hz").replace("_", " ")
            print(f"{label:14}{text}")


def _facts(opened: Opened) -> dict[str, object]:
    timbre = opened.timbre
    return {
        "name": timbre.name,
        "kind": opened.kind,
        "alternatives": opened.alternatives,
        "partials": timbre.partials,
        "frames": timbre.frames,
        **({"frame_size": opened.frame_size} if opened.frame_size else {}),
        "duration_s": timbre.duration_s,
        "root_hz": timbre.root_hz,
        "loop_s": timbre.loop_s,
        "harmonic": timbre.is_harmonic,
        "noise": timbre.noise is not None,
        "category": timbre.category,
        "credit": timbre.credit,
    }


def _worded(key: str, value: object) -> str:
    """Empty where there is nothing to say."""
    match key, value:
        case _, bool():
            return "yes" if value else "no"
        case "alternatives", tuple(kinds) if kinds:
            return f"{' or '.join(kinds)} (choose with --kind)"
        case "frame_size", int(size):
            return f"{size} samples"
        case "duration_s", float(seconds) if seconds:
            return f"{seconds:.3f} s"
        case "loop_s", (start_s, end_s):
            return f"{start_s:.3f} to {end_s:.3f} s"
        case "root_hz", float(frequency_hz):
            note, cents = nearest_note(frequency_hz)
            return f"{frequency_hz:.2f} Hz, {note_name(note)} {round(cents):+} cents"
    # A name from a file must not reach the terminal as control codes.
    return one_line(str(value or ""))
