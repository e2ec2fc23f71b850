# @package _global_
# On the other pairs it has the baselines' limit.
defaults:
  - override /experiment: proteins

time_limit: ${preset.proteins.time_limit}

timed: true
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_penalty
      experiment.pair: CE-DM,HS-MM
