# @package _global_
# How far ties alone can move F1: the paper's costs, with their ties broken by the proteins' sums of scores.
defaults:
  - override /experiment: proteins

time_limit: 3600

experiment: {cost: ordered}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_certified
      experiment.pair: CE-SC,CE-DM
