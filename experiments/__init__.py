"""The paper's experiments. docs/pipeline.md explains how they are run, recorded and extended."""

from pathlib import Path

ROOT = Path(__file__).parents[1]
