"""`sinewright presets`"""

import argparse

from presets.library import list_presets
from ui.cli.console import print_json, warn


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="with each one's category")


def run(arguments: argparse.Namespace) -> None:
    presets, warnings = list_presets()
    warn(warnings)
    for preset in presets:
        if arguments.json:
            print_json({"name": preset.name, "category": preset.category})
        else:
            print(preset.name)
