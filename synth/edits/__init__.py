"""Pure functions from a timbre to a new one."""

__all__: list[str] = []
