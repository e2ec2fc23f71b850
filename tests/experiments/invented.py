"""Invented records of course allocation, and claims about them."""

from experiments import records
from experiments.claims.catalogue import Claim
from experiments.claims.verdicts import judge
from experiments.composition import composed
from experiments.config import resolve

RUN = resolve(composed())
SEATS = {"row_budget": [10, 20, 40]}
# Table 2 has SCOTM's top-1 at 22.1, 32.7 and 49.3.
FIGURE = {"kind": "figure", "each": SEATS, "within": 0.1}
ORDER = {"kind": "order", "along": SEATS}
LEAD = {"kind": "lead", "each": SEATS, "over": [{"method": "exact"}]}
BOUND = {"kind": "bound", "each": SEATS}


def record(value, seats, method="scotm_penalty", origin="real", seed=0, feasible=True, **rest):
    """`rest` has the `reading`, the `dataset`, and fields of the outcome."""
    experiment = RUN.experiment | {"row_budget": seats, "dataset": rest.pop("dataset", "umass")}
    config = {"method": RUN.method | {"name": method}, "experiment": experiment}
    return records.Record(
        config=RUN.model_copy(update=config | {"reading": rest.pop("reading", None)}),
        seed=seed,
        data={"name": rest.pop("data", "the paper's"), "origin": origin},
        versions={"code": "", "commit": None, "packages": {}},
        machine={},
        metrics={"top1": value, "feasible": feasible},
        **rest,
    )


def runs(values, rival="exact", **changes):
    """SCOTM's top-1 at each number of seats, and a rival's that is always 20."""
    own = [record(value, seats, **changes) for value, seats in zip(values, SEATS["row_budget"], strict=True)]
    return own + [record(20, seats, **changes | {"method": rival}) for seats in SEATS["row_budget"]]


def claim(*rules, **changes):
    """Its values are compared as they are, unless `paired` is set."""
    keys = {"name": "x", "topic": "", "place": "", "says": "", "about": "algorithm", "study": "table02"}
    where = {"method": "scotm_penalty", "dataset": "umass"}
    rules = [{"metric": "top1"} | rule for rule in rules]
    return Claim(**keys | {"where": where, "rules": rules, "paired": False} | changes)


def verdict(claim, runs, preset="paper"):
    """Under the primary reading alone."""
    return judge(claim, runs, preset).primary.verdict
