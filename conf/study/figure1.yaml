# @package _global_
# Clouds that are small enough to follow each pair.
defaults:
  - override /experiment: clouds

keep_plan: true

experiment: {points: 10, budget: 3}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: network_simplex,scotm_penalty
