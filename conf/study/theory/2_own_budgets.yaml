# @package _global_
# The remark that the algorithm and the theorems carry over to one budget for each point.
defaults:
  - override /experiment: theory

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_penalty
      experiment.check: guarantees
      experiment.budgets: per_point
