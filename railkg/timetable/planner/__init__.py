"""Journey search: RAPTOR over arrays that are built at load time."""
