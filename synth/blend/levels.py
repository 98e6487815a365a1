"""The bounds of a blend of levels, which the engine and `timbre_at` share."""

SILENT = 1e-7  # of a note's usual level
LARGEST_LIFT = 100.0
LOUDEST_OWN_GAIN = 2.0  # on partials that only the nearest note has
