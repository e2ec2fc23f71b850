"""Flags, exit codes, summaries and output files."""
