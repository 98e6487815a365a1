"""The files of particular programs, each made into tables."""
