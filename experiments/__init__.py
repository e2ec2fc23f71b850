"""The paper's experiments. docs/pipeline.md explains how they are run, recorded and extended."""
