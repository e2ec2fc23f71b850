# @package _global_
# The certified solver has an hour for each pair.
defaults:
  - override /experiment: proteins

time_limit: 3600

timed: true
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_certified
      experiment.pair: CE-SC,CE-DM,HS-MM
