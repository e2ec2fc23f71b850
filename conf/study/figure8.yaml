# @package _global_
# One query to a seed, with the plan to each method's pick.
defaults:
  - override /experiment: coil20

keep_plan: true
experiment:
  removal: 0.3
  queries: 1

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: network_simplex,sparsity_constrained,q_dot,scotm_certified
      seed: range(3)
