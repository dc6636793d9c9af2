"""What the pages and commands of every domain share."""
