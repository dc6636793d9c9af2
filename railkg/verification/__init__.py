"""Checks plans and registers against rules."""
