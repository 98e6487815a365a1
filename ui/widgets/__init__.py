"""Views and controls that know nothing of the document."""

__all__: list[str] = []
