# @package _global_
# Algorithm 1 as printed, at base 0.8, on the first of Table 10's queries.
defaults:
  - override /experiment: coil20

time_limit: 3600

experiment:
  queries: ${preset.coil20.checked}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_printed_08
      experiment.removal: 0.0,0.1,0.2,0.3
