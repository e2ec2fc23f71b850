# @package _global_
# How the preprocessing was chosen: the highest rate of plain transport, on the database views alone.
defaults:
  - override /experiment: coil20

experiment:
  split: database

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: network_simplex
      experiment.preprocessing.threshold: 10,20,40
      experiment.preprocessing.signs: image,skew
      experiment.preprocessing.size: common,own
