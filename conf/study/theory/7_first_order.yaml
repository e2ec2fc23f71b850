# @package _global_
# Algorithm 1 as printed runs on here for 60 stages, past any tolerance.
defaults:
  - override /experiment: theory

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_printed
      method.tolerance: 1e-300
      method.max_stages: 60
      method.max_steps: 10000
      experiment.check: first_order
