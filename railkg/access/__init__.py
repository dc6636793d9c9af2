"""Who may read and change, and how often."""
