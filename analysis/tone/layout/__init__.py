"""Which partials a note has."""
