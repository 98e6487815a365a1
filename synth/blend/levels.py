"""The bounds of a blend of levels in dB, which the engine and `timbre_at` share."""

# A partial that one note lacks counts as this far below that note, not as minus infinity.
FLOOR = 10 ** (-70 / 20)
SILENT = 1e-7  # of a note's largest value
LOUDEST_OWN_GAIN = 2.0  # on partials that only the nearest note has
