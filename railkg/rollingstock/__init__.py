"""Vehicles and formations."""
