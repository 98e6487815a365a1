"""One module a command, each with `add_arguments` and `run`. No Qt here."""

__all__: list[str] = []
