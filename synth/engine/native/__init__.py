"""Turns the kernels into machine code, keeps it, and loads it without numba."""

__all__: list[str] = []
