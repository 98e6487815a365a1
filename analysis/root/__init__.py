"""The pitch that a listener names, given the partials of a sound. Needs only NumPy."""

from analysis.root.naming import Root, find_roots

__all__ = ["Root", "find_roots"]
