"""Coefficients and noise over time, given the partials."""
