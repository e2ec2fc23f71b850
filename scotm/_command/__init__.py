"""The `scotm` command: `reading` turns users' files into tables, and `cli` does the rest."""
