# @package _global_
# The methods that give each prioritised row at least h pairs.
defaults:
  - override /experiment: priority

timed: true
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_penalty,scotm_rounded,scotm_certified,scotm_finish,sinkhorn_rounded,exact_minimum
      experiment.h: 8,7,6
      experiment.n: ${preset.priority.sizes}
      seed: range(${preset.priority.seeds})
