"""The Transients workspace: spectra, restored responses and modes of measurements."""

__all__: list[str] = []
