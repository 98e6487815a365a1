"""`sinewright edit`. Edits apply in the order in which they are given."""

import argparse
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from analysis.errors import SinewrightError
from analysis.limits import MAX_PARTIALS
from presets.timbre_file import is_timbre_file, save_timbre
from synth.audible import audible
from synth.edits import motion, partials
from synth.edits.catalogue import GROUPS, Choice, Operation, Parameter, Text
from synth.edits.scope import Edit, within
from synth.setting import Setting
from synth.voicing import SETTINGS
from ui.cli.console import number_between, output_named, refuse_to_overwrite, whole_number
from ui.cli.sound_arguments import add_sound, load_sound

_partial_number = whole_number(1, MAX_PARTIALS)
_seconds = number_between(0, 1e6)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_sound(parser)
    parser.add_argument(
        "-o", "--output", type=output_named(".timbre"), required=True, metavar="X.timbre"
    )
    parser.set_defaults(edits=[])

    def offer(flag: str, metavar: str, parse: Callable[[str], Edit], text: str) -> None:
        parser.add_argument(
            flag, dest="edits", action="append", type=parse, metavar=metavar, help=text
        )

    offer("--gain", "K=DB", _gain, "change the level of partial K")
    offer("--mute", "K", _mute, "silence partial K")
    offer("--set", "NAME=VALUE", _setting, f"a playing setting: {', '.join(SETTINGS)}")
    offer("--loop", "START,END", _loop, "the stretch a held note repeats, in seconds, or `none`")
    offer("--name", "TEXT", lambda text: lambda timbre: replace(timbre, name=text), "rename it")
    parser.add_argument("--between", type=_span, metavar="START,END", help="edit only this stretch")
    parser.add_argument("--morph", metavar="SOUND", help="a partner for the modulation wheel")
    parser.add_argument(
        "--amount", type=number_between(0, 1), default=0.5, help="how far to morph (0.5)"
    )
    parser.add_argument("--flatten", action="store_true", help="keep only the blend")
    for title, operations in GROUPS.items():
        group = parser.add_argument_group(title.lower())
        for operation in operations:
            flag, text = f"--{operation.name}", operation.help
            if not operation.parameters:
                group.add_argument(
                    flag, dest="edits", action="append_const", const=operation.apply, help=text
                )
                continue
            first, *rest = (each.label.upper() for each in operation.parameters)
            metavar = first + "".join(f"[,{name}]" for name in rest)
            text += f" ({'; '.join(map(_describe, operation.parameters))})"
            parse = _parser_of(operation)
            group.add_argument(
                flag, dest="edits", action="append", type=parse, metavar=metavar, help=text
            )


def run(arguments: argparse.Namespace) -> None:
    if not is_timbre_file(Path(arguments.sound)):
        refuse_to_overwrite(arguments.sound, arguments.output)
    timbre = load_sound(arguments.sound)
    for edit in arguments.edits:
        timbre = within(timbre, arguments.between, edit) if arguments.between else edit(timbre)
    if arguments.morph:
        timbre = motion.with_partner(timbre, load_sound(arguments.morph), arguments.amount)
    save_timbre(audible(timbre) if arguments.flatten else timbre, arguments.output)


def _gain(text: str) -> Edit:
    number, equals, level = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not K=DB, such as 3=-6")
    values = (
        _partial_number(number),
        number_between(float("-inf"), 200)(level.lower().removesuffix("db")),
    )
    return lambda timbre: partials.gain(timbre, *values)


def _mute(text: str) -> Edit:
    number = _partial_number(text)
    return lambda timbre: partials.mute(timbre, number)


def _setting(text: str) -> Edit:
    name, _, word = text.replace("-", "_", text.partition("=")[0].count("-")).partition("=")
    if name not in SETTINGS:
        raise argparse.ArgumentTypeError(f"{name!r} is none of {', '.join(SETTINGS)}")
    value = _value(SETTINGS[name], {"on": "1", "off": "0"}.get(word, word))
    return lambda timbre: timbre.voiced(**{name: float(value)})


def _span(text: str) -> tuple[float, float]:
    start, _, end = text.partition(",")
    if not _seconds(start) < _seconds(end):
        raise argparse.ArgumentTypeError(f"{text!r} does not end after it starts")
    return float(start), float(end)


def _loop(text: str) -> Edit:
    span_s = None if text == "none" else _span(text)
    return lambda timbre: motion.with_loop(timbre, span_s)


def _parser_of(operation: Operation) -> Callable[[str], Edit]:
    def parse(text: str) -> Edit:
        words = text.split(",", len(operation.parameters) - 1)
        values = [_value(*pair) for pair in zip(operation.parameters, words, strict=False)]
        values += [parameter.default for parameter in operation.parameters[len(values) :]]
        return lambda timbre: operation.apply(timbre, *values)

    return parse


def _value(parameter: Parameter, word: str) -> str | float:
    if isinstance(parameter, Setting):
        try:
            parameter.check(float(word))
        except (ValueError, SinewrightError) as error:
            raise argparse.ArgumentTypeError(f"{word!r} is not {_describe(parameter)}") from error
        return type(parameter.default)(float(word))
    if isinstance(parameter, Choice) and word not in parameter.options:
        raise argparse.ArgumentTypeError(f"{word!r} is not {_describe(parameter)}")
    return word


def _describe(parameter: Parameter) -> str:
    if isinstance(parameter, Text):
        return f"such as {parameter.default}"
    if isinstance(parameter, Choice):
        return f"one of {', '.join(parameter.options)}"
    return f"{parameter.low:.10g} to {parameter.high:.10g} {parameter.unit}".strip()
