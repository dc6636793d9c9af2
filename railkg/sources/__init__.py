"""Readers. Each turns a file into triples and a report, and knows nothing of the store."""
