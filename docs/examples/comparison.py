"""A comparison with POT's sparsity-constrained solver and with Sinkhorn plus top-k, on generated points.

At q = 0 the regulariser is the squared norm that POT uses, so both minimise one objective. POT limits only
the columns, and top-k only the rows.
"""

import contextlib
import io
from time import perf_counter

import numpy as np
import ot
from matplotlib.figure import Figure

import scotm

BUDGET, ENTROPY = 4, 0.01


def main(size: int = 300) -> Figure:
    cost = ot.dist(*np.random.default_rng(0).random((2, size, 2)))
    a, gamma = np.full(size, 1 / size), 0.05 * size
    problem = {"row_budget": BUDGET, "col_budget": BUDGET, "gamma": gamma, "q": 0}

    def pot():
        with contextlib.redirect_stdout(io.StringIO()):  # POT prints at each step.
            return ot.smooth.smooth_ot_semi_dual(
                a, a, cost, gamma, "sparsity_constrained", BUDGET, numItermax=2000
            )

    def top_k():
        plan = ot.sinkhorn(a, a, cost, ENTROPY, stopThr=1e-6)
        plan[plan < np.sort(plan)[:, [-BUDGET]]] = 0
        return plan * (a / plan.sum(axis=1))[:, None]

    def rounded():
        return scotm.round_plan(cost, ot.sinkhorn(a, a, cost, ENTROPY, stopThr=1e-6), **problem).plan

    methods = {
        "POT, sparsity-constrained": pot,
        "Sinkhorn, top-k": top_k,
        "Sinkhorn, scotm.round_plan": rounded,
        "scotm.solve": lambda: scotm.solve(cost, **problem).plan,
    }
    bound, table = scotm.solve(cost, **problem).lower_bound, []
    for method in methods.values():
        method()  # so that no time includes loading or compiling
        started = perf_counter()
        plan = method()
        seconds = perf_counter() - started
        check = scotm.verify(cost, plan, **problem)
        misses = check.residuals
        marginal, excess = (
            max(misses.row_marginal, misses.col_marginal),
            max(misses.row_budget, misses.col_budget),
        )
        table.append([marginal, excess, check.objective - bound, seconds])

    figure = Figure(figsize=(13, 3), layout="constrained")
    figure.suptitle(
        f"{size} generated points a side, at most {BUDGET} pairs for each. "
        "Only a plan that breaks a constraint can lie below the bound."
    )
    titles = [
        "Worst relative marginal error",
        "Most pairs over a budget",
        "Objective less the bound",
        "Seconds",
    ]
    for ax, title, values in zip(
        figure.subplots(1, 4, sharey=True), titles, np.transpose(table), strict=True
    ):
        ax.bar_label(ax.barh(list(methods), values), fmt="%.2g", padding=3)
        ax.set(title=title, xticks=[])
        ax.use_sticky_edges = values.min() >= 0
        ax.margins(x=0.55)
    return figure


if __name__ == "__main__":
    main().savefig("comparison.png")
    print("wrote comparison.png")
