"""Where a transient comes from: a file, pasted cells, an example or placed points."""
