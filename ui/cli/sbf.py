"""`sinewright sbf`: the spectrum and the modes of a transient."""

import argparse
import os
from pathlib import Path

from analysis import sbf
from analysis.progress import Progress, stage
from analysis.reading import Transient
from analysis.reading.transient import read_channels
from analysis.sbf.grids import DEFAULT_PER_DECADE
from analysis.sbf.transfer import free_answer
from presets.exchange import transient_csv as csv
from ui.cli.console import (
    print_json,
    progress_bar,
    refuse_to_overwrite,
    warn,
)
from ui.cli.measurement import print_columns, state_assumptions
from ui.cli.sbf_options import add_options
from ui.cli.sbf_report import facts, print_summary
from ui.cli.table_options import table_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_options(parser)


def run(arguments: argparse.Namespace) -> None:
    outputs = _checked_outputs(arguments)
    as_timbre = Path(arguments.output or "").suffix.lower() == ".timbre"
    with progress_bar("transforming") as progress:
        sources = _read(arguments, stage(progress, 0, 0.3))
        record, *inputs = (_prepared(source, arguments) for source in sources)
        drive = next(iter(inputs), None)
        measured = sbf.measure(
            record, _method(arguments), driven_by=drive, progress=stage(progress, 0.3, 0.5)
        )
        fit, warnings = None, measured.warnings
        if arguments.modes is not None or as_timbre or arguments.modes_csv:
            free, doubts = (record, ()) if drive is None else free_answer(record, drive)
            fit = sbf.fit_modes(
                free.times_s, free.values, arguments.modes or None, progress=stage(progress, 0.5, 1)
            )
            warnings += doubts + fit.warnings

    if fit and as_timbre:
        warnings += _save_timbre(fit, arguments)
    elif arguments.output:
        csv.write_spectrum(measured.spectrum, arguments.output)
    if arguments.nodes_csv:
        csv.write_transient(measured.nodes.times_s, measured.nodes.values, arguments.nodes_csv)
    if fit and arguments.modes_csv:
        csv.write_modes(fit, arguments.modes_csv)
    state_assumptions(dict.fromkeys(line for source in sources for line in source.assumptions))
    warn([*dict.fromkeys(line for source in sources for line in source.warnings), *warnings])
    if arguments.json:
        print_json(facts(record, measured, fit))
    else:
        print_summary(record, measured, fit)
        if not (fit or outputs):
            print_columns(csv.spectrum_columns(measured.spectrum))


def _read(arguments: argparse.Namespace, progress: Progress) -> tuple[Transient, ...]:
    """The signal, and its input if it has one."""
    options = table_options(arguments)
    options["progress"] = progress
    return read_channels(
        arguments.file,
        time_column=arguments.time_column,
        value_column=arguments.value_column,
        input_column=arguments.input_column,
        time_unit=arguments.time_unit,
        rate_hz=arguments.rate,
        **options,
    )


def _prepared(source: Transient, arguments: argparse.Namespace) -> sbf.Prepared:
    return sbf.prepare(
        source.times_s,
        source.values,
        start_s=arguments.start,
        end_s=arguments.end,
        remove=arguments.remove,
        holding=arguments.interpolation == "step",
    )


def _method(arguments: argparse.Namespace) -> sbf.Method:
    grid = (arguments.fmin, arguments.fmax, arguments.per_decade)
    is_set = arguments.linear or any(option is not None for option in grid)
    return sbf.Method(
        threshold=arguments.tolerance,
        tail=arguments.tail,
        interpolation=arguments.interpolation,
        lowest_hz=arguments.fmin,
        highest_hz=arguments.fmax,
        per_decade=arguments.per_decade or DEFAULT_PER_DECADE,
        linear=arguments.linear,
        refine=not is_set if arguments.refine is None else arguments.refine,
    )


def _checked_outputs(arguments: argparse.Namespace) -> list[str]:
    if arguments.fmin and arguments.fmax and arguments.fmin > arguments.fmax:
        arguments.usage_error("--fmax must not be below --fmin")
    if None not in (arguments.start, arguments.end) and arguments.start >= arguments.end:
        arguments.usage_error("--end must come after --start")
    outputs = list(filter(None, (arguments.output, arguments.nodes_csv, arguments.modes_csv)))
    if len(set(map(os.path.realpath, outputs))) < len(outputs):
        arguments.usage_error("each output needs a file of its own")
    for output in outputs:
        refuse_to_overwrite(arguments.file, output)
    return outputs


def _save_timbre(fit: sbf.ModeFit, arguments: argparse.Namespace) -> tuple[str, ...]:
    from presets.timbre_file import save_timbre
    from synth.sources.struck import placement, timbre_from_modes

    save_timbre(timbre_from_modes(fit, name=Path(arguments.file).stem), arguments.output)
    return placement(fit).notes
