"""The Record workspace: from a microphone or a file to a period or a whole note."""

__all__: list[str] = []
