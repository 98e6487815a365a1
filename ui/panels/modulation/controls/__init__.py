"""Controls that routes can move, and the sources that are dragged onto them."""
