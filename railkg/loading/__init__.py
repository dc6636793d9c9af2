"""Loads: from files to a published revision."""
