"""A web explorer for an integrated rail knowledge graph."""
