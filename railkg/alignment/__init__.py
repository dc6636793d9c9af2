"""Alignment: which records of different sources are the same place."""
