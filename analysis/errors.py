"""The exceptions Sinewright raises on purpose."""

__all__ = ["Cancelled", "SinewrightError"]


class SinewrightError(Exception):
    """Something the user can put right. The message is one line that names the cause."""


class Cancelled(Exception):
    """Raised by a progress callback to stop long work."""
