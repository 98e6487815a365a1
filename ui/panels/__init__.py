"""The workspaces: widgets joined to the document and the audio."""

__all__: list[str] = []
