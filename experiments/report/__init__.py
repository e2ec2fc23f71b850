"""The report, and the published results that it is rebuilt from. See docs/claims.md."""
