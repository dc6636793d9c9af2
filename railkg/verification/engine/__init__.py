"""Rules, and how they are matched against facts. It knows nothing of railways."""
