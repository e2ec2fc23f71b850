"""Turn the folder of a Hydra sweep into a tidy table and a plot."""
