# @package _global_
# The baselines on the same queries, at the same gammas.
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
      method: network_simplex,sparsity_constrained,q_dot
      experiment.gamma: 0.01,0.02,0.05,0.1,0.2
