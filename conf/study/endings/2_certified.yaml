# @package _global_
# The bound against which those ends are measured.
defaults:
  - override /experiment: clouds

experiment: {budget: 4}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_certified
      seed: range(${preset.endings.seeds})
