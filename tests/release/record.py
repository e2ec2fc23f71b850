"""Write released/ and fixtures/. In a checkout of f963b1b: `python -m tests.release.record`.

What it wrote is the release, so never run it on later code to make a test pass. All data is generated.
"""

import json
import os
import pickle
import shutil
import tempfile
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

import scotm
from tests.release.surface import (
    FIXTURES,
    HERE,
    ROOT,
    config_keys,
    describe,
    flags,
    python,
    run,
    snakemake_targets,
)

# What the docs give to authors, and the types that those names take and return.
AUTHORS = {
    "baselines.interface": "Networks Problem Solution",
    "experiments.coil20.picks": "read",
    "experiments.config": "Experiment",
    "experiments.problems": "uniform_problem",
    "experiments.records": "DataUsed Origin Outcome Plan Record Status Versions read",
    "experiments.scoring": "score",
    "experiments.style": "figure",
    "experiments.tables": "Cell Panel Table",
    "experiments.worker": "Trial",
}
COMMANDS = ["experiments.bench", "experiments.collect", "experiments.report"]
INNER_RULES = ["attempt", "compile", "download", "figure", "table"]  # which the docs never name
MATCHES = {
    "scores": "ratings.csv --maximize --row-budget 2 --col-budget seats.csv",
    "ranks": "bids.csv --ranks --missing forbid --forbid conflicts.csv --row-budget 2 --col-budget 2"
    " --col-min 2",
}


def store(name, data):
    (HERE / "released").mkdir(exist_ok=True)
    (HERE / "released" / f"{name}.json").write_text(json.dumps(data, indent=1) + "\n")


def surface():
    store("library", {name: describe(f"scotm.{name}") for name in scotm.__all__})
    paths = [f"{module}.{name}" for module, names in AUTHORS.items() for name in names.split()]
    store("authors", {path: describe(path) for path in paths})
    store("command", flags("scotm"))
    store("suite_commands", {module: flags(module) for module in COMMANDS})
    store("config", config_keys())
    with tempfile.TemporaryDirectory() as scratch:
        targets = snakemake_targets(Path(scratch))
    store("snakemake", targets | {"rules": [rule for rule in targets["rules"] if rule not in INNER_RULES]})


def pickles():
    rng = np.random.default_rng(0)
    x, y = rng.random((5, 2)), rng.random((7, 2))
    points = scotm.PointCost(x, y)
    cost, budgets = points.rows(0, 5), {"row_budget": 4, "col_budget": 3}
    made = {
        "certified": scotm.solve(cost, **budgets),
        "penalty": scotm.solve(cost, **budgets, method="penalty"),
        "bound": scotm.lower_bound(cost, **budgets),
        "matching": scotm.exact_matching(cost, **budgets),
        "settings": scotm.Penalty(sigma0=5.0, max_stages=10),
        "point_cost": points,
        "sparse_cost": scotm.SparseCost(csr_array(np.where(cost < 0.5, cost, 0)), default=2.0),
        "infeasible": scotm.InfeasibleError("no plan", True, [0], [1, 2]),
    }
    made["verification"] = scotm.verify(cost, made["certified"], **budgets)
    made["cutoff"] = scotm.CutoffError(made["bound"])
    folder = FIXTURES / "pickles"
    folder.mkdir(parents=True, exist_ok=True)
    np.savetxt(folder / "cost.txt", cost)
    for name, thing in made.items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(thing, 4))


def matches():
    folder = FIXTURES / "match"
    folder.mkdir(parents=True, exist_ok=True)
    for name in ("ratings", "seats", "bids", "conflicts"):
        shutil.copy(ROOT / f"data/examples/{name}.csv", folder)
    os.chdir(folder)
    for name, line in MATCHES.items():
        output = json.loads(run("scotm", "match", *line.split(), "--json")[1])
        Path(f"{name}.json").write_text(json.dumps({"command": line, "output": output}, indent=1) + "\n")
    os.chdir(ROOT)


def runs(work):
    grid = "experiment=priority method=kmb,scotm_certified preset=paper keep_plan=true data=generated"
    python("experiments", "-m", *grid.split(), "hydra.sweep.dir=sweep", cwd=work)
    python("experiments.collect", "sweep", cwd=work)
    for file in (work / "sweep").rglob("*"):
        if file.suffix in (".yaml", ".json", ".csv"):
            target = FIXTURES / file.relative_to(work)
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_text(file.read_text().replace(str(work), "/project").replace(str(ROOT), "/project"))

    one = "experiment=coil20 method=network_simplex preset=smoke data=generated hydra.run.dir=coil20"
    python("experiments", *one.split(), cwd=work)
    shutil.copy(work / "coil20/record.json", FIXTURES / "coil20.json")


def published(work):
    """The release's own list of contents, and a small publication of the sweep's runs."""
    shutil.copy(ROOT / "results/published/contents.json", FIXTURES)
    whole = json.loads((FIXTURES / "contents.json").read_text())
    batch = work / "results/paper/runs/table12/all.jsonl"
    batch.parent.mkdir(parents=True)
    batch.write_text("".join(file.read_text() for file in sorted(FIXTURES.glob("sweep/*/record.json"))))
    contents = whole | {
        "outputs": {"table12_priority": whole["outputs"]["table12_priority"]},
        "batches": {study: [] for study in whole["batches"]} | {"table12": ["all"]},
    }
    python("experiments.report", "publish", "results/paper", json.dumps(contents), cwd=work)
    unwanted = shutil.ignore_patterns("*.html", "*.md", "*.tex")
    shutil.copytree(work / "results/published", FIXTURES / "published", ignore=unwanted, dirs_exist_ok=True)


if __name__ == "__main__":
    surface()
    pickles()
    matches()
    with tempfile.TemporaryDirectory() as scratch:
        runs(Path(scratch))
        published(Path(scratch))
