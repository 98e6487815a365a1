"""Recorded notes: where they lie, their pitch, one period, or all their partials over time."""

from analysis.tone.extent.regions import find_notes
from analysis.tone.note import analyse_note
from analysis.tone.period import Period, extract_period
from analysis.tone.pitch.identify import estimate_pitch
from analysis.tone.tone import Tone

__all__ = ["Period", "Tone", "analyse_note", "estimate_pitch", "extract_period", "find_notes"]
