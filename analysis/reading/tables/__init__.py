"""A file of any kind made into a table, and the choice of its columns."""
