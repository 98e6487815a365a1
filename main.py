"""Sinewright's entry point; the installed `sinewright` command does the same."""

import sys

from ui.cli.dispatch import main

if __name__ == "__main__":
    sys.exit(main())
