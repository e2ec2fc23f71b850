# @package _global_
# Algorithm 1 as printed, at the size where it ends within a second.
defaults:
  - override /experiment: priority

timed: true

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_printed_08
      experiment.h: 8,7,6
      seed: range(${preset.priority.seeds})
