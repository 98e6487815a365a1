"""Audio files and tables, as people and instruments save them."""

from analysis.reading.audio.reader import Audio, is_audio, read_audio
from analysis.reading.delimited.parsing import parse_table
from analysis.reading.period import Period, period_from_table, read_period
from analysis.reading.response import (
    FREQUENCY_UNITS,
    RESPONSE_FORMS,
    Response,
    read_response,
    response_from_table,
)
from analysis.reading.table import Table
from analysis.reading.tables.reader import read_table
from analysis.reading.tables.seconds import TIME_UNITS
from analysis.reading.tables.transient import Transient, transient_from_table
from analysis.reading.text import read_text
from analysis.reading.transient import read_transient

__all__ = [
    "FREQUENCY_UNITS",
    "RESPONSE_FORMS",
    "TIME_UNITS",
    "Audio",
    "Period",
    "Response",
    "Table",
    "Transient",
    "is_audio",
    "parse_table",
    "period_from_table",
    "read_audio",
    "read_period",
    "read_response",
    "read_table",
    "read_text",
    "read_transient",
    "response_from_table",
    "transient_from_table",
]
