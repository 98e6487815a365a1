"""Reading an SFZ instrument: which samples it plays, where, and how loudly."""
