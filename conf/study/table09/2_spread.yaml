# @package _global_
# The same budgets, with the scores spread over the networks.
defaults:
  - override /experiment: proteins

time_limit: 3600

experiment: {cost: spread}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_certified
      experiment.budget: 32,64,128,256,512,1024
