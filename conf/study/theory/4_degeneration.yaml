# @package _global_
# Pairs with and without the regulariser.
defaults:
  - override /experiment: theory

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_certified,scotm_penalty
      experiment.check: degeneration
      experiment.gamma: 0,0.1
