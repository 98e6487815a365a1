"""The key and the velocity of each note."""
