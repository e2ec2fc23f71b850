# @package _global_
# The extension's settings are those with the best F1 here, on a pair that the paper does not use.
defaults:
  - override /experiment: proteins

time_limit: 3600

experiment: {pair: HS-SC, cost: spread}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_certified
      experiment.spread_steps: 1,2
      experiment.spread_power: 0.25,0.5,1
