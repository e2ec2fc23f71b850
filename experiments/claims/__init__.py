"""The claims of data/claims.yaml, judged from stored runs. See docs/claims.md."""
