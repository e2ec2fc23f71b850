"""Run in a copy of the project: make every declared table and figure, and list those that show `mine`.

It does the work of `snakemake all` on the smoke preset in one process, which is several times faster.
"""

import ast
import json
import re
import sys
from functools import cache

from matplotlib.text import Text

from experiments import worker
from experiments.harness import build, provenance, render, studies
from experiments.harness.files import ROOT
from experiments.records import Record
from experiments.tables import Table


@cache
def stored(study):
    return [perform(run) for run in studies.batches(study, "smoke", "generated")["all"]]


def perform(run):
    worker.prepare(run, None)
    facts = {"data": provenance.data(run), "versions": provenance.versions(run), "machine": {}}
    return Record(**dict(worker.execute()), config=run, seed=run.seed, **facts)


def text_of(made):
    if isinstance(made, Table):
        return render.as_markdown(made)
    return " ".join(text.get_text() for text in made.findobj(Text))


if __name__ == "__main__":
    label, *grids = sys.argv[1:]
    joined, shown = {grid.partition("/")[0] for grid in grids}, {}
    for rules in ROOT.glob("experiments/*/rules.smk"):
        for kind, rest, names in re.findall(r"(table|figure)(\w+)=(\[.*?\])", rules.read_text()):
            if joined & set(names := ast.literal_eval(names)):
                runs = [record for study in names for record in stored(study)]
                made = build.make(f"experiments.{rules.parent.name}.{kind}s", kind + rest, runs)
                shown[kind + rest] = label in text_of(made)
    print(json.dumps(shown))
