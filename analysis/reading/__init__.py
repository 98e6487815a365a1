"""Audio files and tables, as people and instruments save them."""

from analysis.reading.audio import Audio, is_audio, read_audio

__all__ = ["Audio", "is_audio", "read_audio"]
