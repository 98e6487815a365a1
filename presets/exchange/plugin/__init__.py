"""A sound as a VST3 instrument: the compiled engine, a thin wrapper in C, and the sound as data."""
