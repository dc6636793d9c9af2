"""Revisions, store access, the query pool and namespaces."""
