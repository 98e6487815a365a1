"""Builds the plug-in's code, which is the same for every sound."""
