"""Damped oscillators fitted to a transient, and how far the fit can be trusted."""
