# @package _global_
# Budgets on CE-SC, with random pairs as the control.
defaults:
  - override /experiment: proteins

time_limit: 3600

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_penalty,scotm_rounded,scotm_certified,random_pairs
      experiment.budget: 32,64,128,256,512,1024
