# @package _global_
# Prioritised tasks. A method joins all three grids with `studies: [benchmark]`.
defaults:
  - override /experiment: priority

timed: true

experiment: {n: "${oc.select:preset.priority.benchmark,128}"}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_penalty,scotm_rounded,scotm_certified,scotm_printed,scotm_finish,sinkhorn_rounded,network_simplex,sparsity_constrained,q_dot,kmb,lbf,exact,random_pairs,exact_minimum
      seed: range(${preset.seeds})
