# @package _global_
# The paper's algorithm, on the first of Table 10's queries.
defaults:
  - override /experiment: coil20

experiment:
  queries: ${preset.coil20.subset}

timed: true
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_penalty
      experiment.removal: 0.0,0.1,0.2,0.3
