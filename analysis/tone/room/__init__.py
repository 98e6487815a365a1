"""What the room adds to a note."""
