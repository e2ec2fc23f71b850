# @package _global_
# Every query against every database view, at four shares of removed points.
defaults:
  - override /experiment: coil20

time_limit: 14400

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: network_simplex,sparsity_constrained,q_dot,scotm_penalty,scotm_rounded,scotm_certified
      experiment.removal: 0.0,0.1,0.2,0.3
