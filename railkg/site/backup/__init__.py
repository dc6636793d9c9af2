"""Backups: one zip file with the database's rows and the current revision."""
