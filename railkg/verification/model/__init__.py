"""The facts that rules cannot state themselves: counts, ways along the track, and loops."""
