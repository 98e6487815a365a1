"""Ways to make a timbre: from periods, recordings, modes, shapes and formulas."""

__all__: list[str] = []
