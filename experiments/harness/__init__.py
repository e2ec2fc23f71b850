"""The machinery that expands, performs, traces and renders runs. Experiments' authors need none of it."""
