# @package _global_
# The same for the slower methods, on fewer queries.
defaults:
  - override /experiment: coil20

time_limit: 3600

experiment:
  search: exhaustive
  removal: 0.3
  queries: ${preset.coil20.checked_slow}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: sparsity_constrained,q_dot,scotm_penalty
