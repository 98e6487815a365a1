"""The chunks that other programs keep in a WAV file."""
