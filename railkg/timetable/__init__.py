"""Timetables: trains, departures, interchanges and journeys."""
