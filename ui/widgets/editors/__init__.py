"""The plots on which a sound is drawn and edited."""

__all__: list[str] = []
