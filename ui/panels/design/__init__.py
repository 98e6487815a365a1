"""The Design workspace: the period, its harmonics and their course in time."""

__all__: list[str] = []
