"""Which note it is, and how its pitch moves."""
