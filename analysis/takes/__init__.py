"""Cutting a take into its notes: apart or legato, soft or loud, with other noises between."""

from analysis.takes.joining import Piece as Piece
from analysis.takes.pieces import split_take as split_take

__all__: list[str] = []
