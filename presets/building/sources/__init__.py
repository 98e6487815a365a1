"""What to analyse, and what its name, its tags or an SFZ say about it."""
