# @package _global_
# Our extension, with the settings that proteins_tuning chose.
defaults:
  - override /experiment: proteins

time_limit: 3600

experiment: {cost: spread}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_certified
      experiment.pair: CE-SC,CE-DM,HS-MM
