# @package _global_
# The first two theorems. Plans are sparsest at gamma = 0, which tries the second the hardest.
defaults:
  - override /experiment: theory

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_certified
      experiment.check: guarantees
      experiment.gamma: 0,0.1
