"""Plots of measured curves, from picoseconds to gigahertz."""
