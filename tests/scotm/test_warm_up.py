"""`warm_up` leaves nothing to compile."""

import os
import subprocess
import sys
from pathlib import Path


def python(script, folder=None, **environment):
    command = [sys.executable, "-B", "-c", script]
    return subprocess.run(
        command, cwd=folder, env=os.environ | environment, capture_output=True, text=True, check=True
    )


def test_after_warming_up_nothing_more_is_compiled_or_loaded():
    script = """
import sys, numba, scotm
from scotm._model.instances import *
def versions():
    values = [v for name, m in sys.modules.items() if name.startswith("scotm.") for v in vars(m).values()]
    kernels = [value for value in values if isinstance(value, numba.core.dispatcher.Dispatcher)]
    return {(kernel.__name__, len(kernel.signatures)) for kernel in kernels}
scotm.warm_up()
before = versions()
for problem in cube(3000, 16, 0), ties(300, 400, 8, 0.01, 0), planted(1, 5), courses(10, 0, gamma=0):
    scotm.solve(**problem)
scotm.solve(**listed(2000, 1))
scotm.solve(**unequal(300, 210, 3, 0))
scotm.solve(**cube(400, 8, 0), time_limit=0)
scotm.solve(scotm.PointCost(*embeddings(200, 0)), row_budget=4, col_budget=4)
for form in "working", "printed":
    scotm.solve(**priority(128, 8, 0), method=scotm.Penalty(form=form, max_stages=3))
print(len(before) > 30, versions() - before)
"""
    assert python(script, Path(__file__).parents[2]).stdout.strip() == "True set()"
