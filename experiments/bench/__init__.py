"""The solver's speed, memory and quality against its targets. Run `python -m experiments.bench`."""
