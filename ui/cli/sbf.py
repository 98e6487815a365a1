"""`sinewright sbf`: the spectrum and the modes of a transient."""

import argparse
import os
from pathlib import Path

import numpy as np

from analysis import sbf
from analysis.arrays import Floats
from analysis.progress import stage
from analysis.reading.transient import TIME_UNITS, Transient, read_transient
from analysis.sbf.grids import DEFAULT_PER_DECADE, MAX_FREQUENCIES
from analysis.sbf.integrals import TAILS
from analysis.sbf.modes import MAX_MODES
from presets.exchange import transient_csv as csv
from ui.cli.console import (
    output_named,
    positive_number,
    print_json,
    progress_bar,
    refuse_to_overwrite,
    warn,
    whole_number,
)
from ui.cli.measurement import print_columns, state_assumptions
from ui.cli.table_options import add_table_options, table_options

_AS_MANY_AS_FOUND = 0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="a table of times and values, or audio")
    add("--fmin", type=_zero_or_more, metavar="HZ", help="default: from the length; 0 adds 0 Hz")
    add("--fmax", type=positive_number, metavar="HZ", help="default: half the sample rate")
    add(
        "--per-decade",
        type=whole_number(1, MAX_FREQUENCIES),
        default=DEFAULT_PER_DECADE,
        metavar="N",
        help="frequencies in each decade; default: %(default)s",
    )
    add("--linear", action="store_true", help="space the same number of frequencies evenly")
    add(
        "--tail",
        choices=TAILS,
        default="cut",
        help="after the last sample the signal dies away, holds its value or is cut off (default)",
    )
    add(
        "--tolerance",
        type=_zero_or_more,
        default=0.0,
        metavar="P",
        help="keep only the nodes needed to pass within P of every sample, in the values' unit",
    )
    add(
        "--modes",
        nargs="?",
        type=whole_number(1, MAX_MODES),
        const=_AS_MANY_AS_FOUND,
        metavar="N",
        help="fit N damped oscillators, or as many as are found",
    )
    add(
        "-o",
        "--output",
        type=output_named(".csv", ".timbre"),
        metavar="X.csv|X.timbre",
        help="save the spectrum, or the modes to play",
    )
    add("--nodes-csv", type=output_named(".csv"), metavar="X.csv", help="save the nodes")
    add("--modes-csv", type=output_named(".csv"), metavar="X.csv", help="save the table of modes")
    add("--json", action="store_true", help="print one JSON object")
    add = parser.add_argument_group("columns", "default: found from the headings").add_argument
    add("--time-column", metavar="COLUMN", help="a heading, or a number from 1")
    add("--value-column", metavar="COLUMN", help="the same; for audio, a channel")
    add("--time-unit", metavar="UNIT", help=", ".join(TIME_UNITS))
    add("--rate", type=positive_number, metavar="HZ", help="rows a second, in place of times")
    add_table_options(parser)


def run(arguments: argparse.Namespace) -> None:
    outputs = _checked_outputs(arguments)
    as_timbre = Path(arguments.output or "").suffix.lower() == ".timbre"
    with progress_bar("transforming") as progress:
        options = table_options(arguments)
        options["progress"] = stage(progress, 0, 0.3)
        source = read_transient(
            arguments.file,
            time_column=arguments.time_column,
            value_column=arguments.value_column,
            time_unit=arguments.time_unit,
            rate_hz=arguments.rate,
            **options,
        )
        kept = sbf.select_nodes(source.times_s, source.values, arguments.tolerance)
        nodes = source.times_s[kept], source.values[kept]
        frequencies, warnings = _frequencies(source, arguments)
        spectrum = sbf.fourier_integrals(
            *nodes, frequencies, tail=arguments.tail, progress=stage(progress, 0.3, 0.5)
        )
        fit = None
        if arguments.modes is not None or as_timbre or arguments.modes_csv:
            fit = sbf.fit_modes(
                source.times_s,
                source.values,
                arguments.modes or None,
                progress=stage(progress, 0.5, 1),
            )
            warnings += fit.warnings

    if fit and as_timbre:
        warnings += _save_timbre(fit, arguments)
    elif arguments.output:
        csv.write_spectrum(spectrum, arguments.output)
    if arguments.nodes_csv:
        csv.write_transient(*nodes, arguments.nodes_csv)
    if fit and arguments.modes_csv:
        csv.write_modes(fit, arguments.modes_csv)
    state_assumptions(source.assumptions)
    warn(source.warnings + warnings)
    if arguments.json:
        print_json(_facts(source, len(kept), spectrum, fit))
    else:
        _print_summary(source, len(kept), spectrum, fit)
        if not (fit or outputs):
            print_columns(csv.spectrum_columns(spectrum))


def _zero_or_more(text: str) -> float:
    try:
        return 0.0 if float(text) == 0 else positive_number(text)
    except (ValueError, argparse.ArgumentTypeError):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from 0 up") from None


def _checked_outputs(arguments: argparse.Namespace) -> list[str]:
    if arguments.fmin and arguments.fmax and arguments.fmin > arguments.fmax:
        arguments.usage_error("--fmax must not be below --fmin")
    outputs = list(filter(None, (arguments.output, arguments.nodes_csv, arguments.modes_csv)))
    if len(set(map(os.path.realpath, outputs))) < len(outputs):
        arguments.usage_error("each output needs a file of its own")
    for output in outputs:
        refuse_to_overwrite(arguments.file, output)
    return outputs


def _frequencies(
    source: Transient, arguments: argparse.Namespace
) -> tuple[Floats, tuple[str, ...]]:
    ends = sbf.frequency_range(source.times_s, lowest_hz=arguments.fmin, highest_hz=arguments.fmax)
    grid = sbf.frequency_grid(*ends, per_decade=arguments.per_decade, linear=arguments.linear)
    if arguments.fmin != 0:
        return grid, ()
    if arguments.tail == "hold" and source.values[-1]:
        return grid, ("0 Hz is left out: a value held for ever has an infinite spectrum there",)
    return np.linspace(0, ends[1], len(grid) + 1) if arguments.linear else np.append(0.0, grid), ()


def _save_timbre(fit: sbf.ModeFit, arguments: argparse.Namespace) -> tuple[str, ...]:
    from presets.timbre_file import save_timbre
    from synth.sources.struck import placement, timbre_from_modes

    save_timbre(timbre_from_modes(fit, name=Path(arguments.file).stem), arguments.output)
    return placement(fit).notes


def _facts(
    source: Transient, nodes: int, spectrum: sbf.Spectrum, fit: sbf.ModeFit | None
) -> dict[str, object]:
    facts: dict[str, object] = {
        "samples": len(source.times_s),
        "nodes": nodes,
        "t_first": float(source.times_s[0]),
        "t_last": float(source.times_s[-1]),
        **csv.spectrum_columns(spectrum),
    }
    if fit:
        columns = csv.mode_columns(fit)
        rows = zip(*columns.values(), strict=True)
        facts["modes"] = [dict(zip(columns, row, strict=True)) for row in rows]
        facts |= {"explained": fit.explained, "modes_start_s": fit.start_s, "offset": fit.offset}
    return facts


def _print_summary(
    source: Transient, nodes: int, spectrum: sbf.Spectrum, fit: sbf.ModeFit | None
) -> None:
    times, frequencies = source.times_s, spectrum.frequency_hz
    print(f"{len(times):,} samples from {times[0]:.10g} to {times[-1]:.10g} s, {nodes:,} nodes")
    print(
        f"{len(frequencies):,} frequencies from {frequencies[0]:g} to {frequencies[-1]:g} Hz, "
        f"the largest at {frequencies[np.argmax(spectrum.magnitude)]:.4g} Hz"
    )
    if fit and fit.modes:
        print(
            f"modes from {fit.start_s:.6g} s on, about an offset of {fit.offset:.4g}, "
            f"explaining {fit.explained:.2%} of the signal:"
        )
        print_columns(csv.mode_columns(fit))
