"""Stations: what each source says about a place, and the one identity that joins them."""
