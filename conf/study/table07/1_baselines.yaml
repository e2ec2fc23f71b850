# @package _global_
# The baselines and the controls, under the time limit.
defaults:
  - override /experiment: proteins

time_limit: ${preset.proteins.time_limit}

timed: true
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: primalign,netcoffee2,network_simplex,sparsity_constrained,q_dot,scored_pairs,random_pairs
      experiment.pair: CE-SC,CE-DM,HS-MM
