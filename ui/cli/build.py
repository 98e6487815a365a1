"""`sinewright build`: many recorded notes to one instrument."""

import argparse
from dataclasses import replace

from analysis.notes import note_name
from presets.exchange.names import one_line
from synth.atomic_file import check_writable
from ui.cli.console import output_named, print_json, progress_bar, refuse_to_overwrite, warn


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "sources",
        nargs="+",
        metavar="SOURCE",
        help="recordings, a folder, a take of many notes, timbres, an SFZ",
    )
    add("-o", "--output", required=True, type=output_named(".timbre"), metavar="X.timbre")
    add("--name", help="default: that of the folder or the file")
    add("--even-levels", action="store_true", help="make all keys equally loud")
    add("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> None:
    from presets.building.instruments import build_with_files
    from presets.timbre_file import save_timbre
    from ui.cli.info import note_facts, note_lines

    check_writable(arguments.output)
    for source in arguments.sources:
        refuse_to_overwrite(source, arguments.output)
    with progress_bar("building") as progress:
        (instrument, warnings), items = build_with_files(
            arguments.sources, even_levels=arguments.even_levels, progress=progress
        )
    warn(map(one_line, warnings))
    for file in {item.file for item in items}:
        refuse_to_overwrite(file, arguments.output)
    instrument = replace(instrument, name=arguments.name or instrument.name)
    save_timbre(instrument, arguments.output)
    notes = instrument.notes
    if arguments.json:
        facts = [
            {**note_facts(note), "file": item.file, "start_s": item.start_s or 0.0}
            for note, item in zip(notes, items, strict=True)
        ]
        print_json({"name": instrument.name, "output": arguments.output, "notes": facts})
        return
    print("\n".join(note_lines(instrument)))
    span = f"{note_name(notes[0].key)} to {note_name(notes[-1].key)}"
    print(f"{len(notes)} notes, {span}" if notes[1:] else "1 note", "->", arguments.output)
