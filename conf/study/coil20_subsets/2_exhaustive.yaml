# @package _global_
# The first of Table 10's queries, with no view skipped.
defaults:
  - override /experiment: coil20

time_limit: 3600

experiment:
  search: exhaustive
  removal: 0.3
  queries: ${preset.coil20.checked}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: network_simplex,scotm_certified
