# @package _global_
# Two point clouds. A method joins all three grids with `studies: [benchmark]`.
defaults:
  - override /experiment: clouds

timed: true

experiment: {budget: 4}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_penalty,scotm_rounded,scotm_certified,scotm_printed,scotm_finish,sinkhorn_rounded,network_simplex,sparsity_constrained,q_dot,kmb,lbf,exact,random_pairs,structured
      seed: range(${preset.seeds})
