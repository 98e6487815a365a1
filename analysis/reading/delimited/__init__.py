"""Delimited text parsed into numbers: cells, decimal marks, headings, clocks."""
