"""Audio files: telling their format, decoding them, and mixing their channels."""
