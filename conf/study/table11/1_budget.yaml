# @package _global_
# The budget and gamma, with 30% of the points removed.
defaults:
  - override /experiment: coil20

time_limit: 3600

experiment:
  removal: 0.3
  queries: ${preset.coil20.subset}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_certified
      experiment.budget: 4,8,16
      experiment.gamma: 0.01,0.02,0.05,0.1,0.2
