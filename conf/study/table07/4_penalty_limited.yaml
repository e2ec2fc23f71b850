# @package _global_
# And on the other pairs, where it needs the most memory. Our rounding would take too long there.
defaults:
  - override /experiment: proteins

time_limit: 3600

timed: true
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_penalty
      experiment.pair: CE-DM,HS-MM
