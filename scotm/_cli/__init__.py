"""The `scotm` command."""
