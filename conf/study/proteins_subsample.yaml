# @package _global_
# Every method on one sample of CE-SC that all can finish.
defaults:
  - override /experiment: proteins

time_limit: 3600

experiment:
  share: ${preset.proteins.subsample}

timed: true
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: primalign,netcoffee2,network_simplex,sparsity_constrained,q_dot,scored_pairs,random_pairs,scotm_certified,scotm_penalty,scotm_rounded,scotm_finish
