# @package _global_
# Statements about the problem, whatever solves it.
defaults:
  - override /experiment: theory

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_certified
      experiment.check: zero_weights,example,l1_norm
