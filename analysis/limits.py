"""Sizes past which input is refused at once. docs/limits.md lists them."""

MAX_PARTIALS = 1024
MAX_FRAMES = 32_768
MAX_COEFFICIENTS = 8_388_608  # frames times partials
MAX_AUDIO_SAMPLES = 120_000_000  # over all channels: 20 minutes of stereo at 48 kHz
MAX_ANALYSED_S = 60.0
MAX_TABLE_ROWS = 5_000_000
MAX_TABLE_BYTES = 400_000_000
MAX_MIDI_S = 4 * 3600.0
MAX_MIDI_BYTES = 8_000_000
MAX_RENDER_S = 24 * 3600.0
MAX_UNPACKED_TIMBRE_BYTES = 400_000_000
MIN_RATE_HZ = 1_000
MAX_RATE_HZ = 768_000
