# @package _global_
# The remark that the first two theorems carry over to one budget for each point.
defaults:
  - override /experiment: theory

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_certified
      experiment.check: guarantees
      experiment.budgets: per_point
