"""Where the user's own files live."""

import os
from pathlib import Path

import platformdirs


def home_folder() -> Path:
    """Holds settings, presets, autosaves and the log. SINEWRIGHT_HOME moves it."""
    chosen = os.environ.get("SINEWRIGHT_HOME")
    return Path(chosen) if chosen else platformdirs.user_data_path("sinewright", appauthor=False)
