"""`sinewright restore`: the impulse or step response of a frequency response."""

import argparse

import numpy as np

from analysis.limits import MAX_TABLE_ROWS
from analysis.reading.response import FREQUENCY_UNITS, RESPONSE_FORMS, read_response
from analysis.sbf import Spectrum, restore
from analysis.sbf.restoration import response_duration_s, response_times
from presets.exchange.transient_csv import transient_columns, write_transient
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


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="frequencies with real and imaginary parts, or dB and degrees")
    add("--from", dest="part", choices=("real", "imag"), required=True, help="the part to use")
    add("--response", choices=("impulse", "step"), required=True, help="what to restore")
    add("--duration", type=positive_number, metavar="S", help="default: until it has settled")
    add("--points", type=whole_number(2, MAX_TABLE_ROWS), metavar="N", help="how many times")
    add("-o", "--output", type=output_named(".csv"), metavar="X.csv", help="save the response")
    add("--json", action="store_true", help="print one JSON object")
    add = parser.add_argument_group("columns", "default: found from the headings").add_argument
    add("--form", choices=RESPONSE_FORMS, help="what the two columns after the frequency hold")
    add("--value-column", metavar="COLUMN", help="the first of the two: a heading, or a number")
    add("--frequency-unit", metavar="UNIT", help=", ".join(FREQUENCY_UNITS))
    add_table_options(parser)


def run(arguments: argparse.Namespace) -> None:
    if arguments.output:
        refuse_to_overwrite(arguments.file, arguments.output)
    source = read_response(
        arguments.file,
        form=arguments.form,
        frequency_unit=arguments.frequency_unit,
        only=arguments.part,
        value_column=arguments.value_column,
        **table_options(arguments),
    )
    spectrum = Spectrum(source.frequency_hz, source.real, -source.imaginary)
    part, response = arguments.part, arguments.response
    duration_s = arguments.duration or response_duration_s(spectrum, part, response)
    times_s = np.linspace(
        0, duration_s, arguments.points or len(response_times(spectrum, duration_s))
    )
    with progress_bar("restoring") as progress:
        restored = restore(
            spectrum, part=part, response=response, times_s=times_s, progress=progress
        )
    if arguments.output:
        write_transient(restored.times_s, restored.values, arguments.output)
    state_assumptions(source.assumptions)
    warn(source.warnings + restored.warnings)
    columns = transient_columns(restored.times_s, restored.values)
    if arguments.json:
        print_json({"response": response, "from": part, **columns})
        return
    print(
        f"{response} response from the {part} part: "
        f"{len(restored.times_s):,} points from 0 to {duration_s:g} s"
    )
    if not arguments.output:
        print_columns(columns)
