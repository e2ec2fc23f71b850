# @package _global_
# So has the paper's algorithm on the first pair.
defaults:
  - override /experiment: proteins

time_limit: 3600

timed: true
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_penalty,scotm_rounded
      experiment.pair: CE-SC
