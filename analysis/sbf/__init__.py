"""Fourier integrals of transients on any nodes, after Melkonian's SBF algorithm (docs/sbf.md)."""

from analysis.sbf.integrals import Spectrum, fourier_integrals

__all__ = ["Spectrum", "fourier_integrals"]
