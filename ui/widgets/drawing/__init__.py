"""What the plots are made of: a canvas, its strokes, gestures, and pictures of it."""

__all__: list[str] = []
