"""Where notes begin and end."""
