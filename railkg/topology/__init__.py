"""Topology: networks in the Rail Topology Ontology, and where a train can go on them."""
