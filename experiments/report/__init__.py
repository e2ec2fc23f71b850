"""The report and the article, and the published results that they are rebuilt from. See docs/report.md."""
