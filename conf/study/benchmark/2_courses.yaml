# @package _global_
# Course allocation. A method joins all three grids with `studies: [benchmark]`.
defaults:
  - override /experiment: course_allocation

timed: true

experiment: {dataset: calibrated}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_penalty,scotm_rounded,scotm_certified,scotm_printed,scotm_finish,sinkhorn_rounded,network_simplex,sparsity_constrained,q_dot,kmb,lbf,exact,random_pairs
      seed: range(${preset.seeds})
