"""What a note does while its key stays down."""
