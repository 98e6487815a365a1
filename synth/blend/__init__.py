"""How an instrument's notes make the keys and velocities between them."""

__all__: list[str] = []
