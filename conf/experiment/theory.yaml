defaults:
  - _self_
  - optional theory_size@_here_: ${preset} # full size, unless the preset has a file there

name: theory
dataset: theory_cases
check: guarantees # one of the functions in experiments/theory/run.py
cases: 100 # random problems, for the checks that draw them
points: 30 # on a side of a random problem
largest: 1024 # side of the largest problem that is timed
budgets: shared # or per_point, in the check of the guarantees
gamma: 0.1
q: 0.9
