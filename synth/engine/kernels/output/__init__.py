"""From the voices' spectra to samples."""

__all__: list[str] = []
