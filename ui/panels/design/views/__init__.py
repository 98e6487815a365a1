"""What the three panes show: each joins an editor and its tools to the document."""

__all__: list[str] = []
