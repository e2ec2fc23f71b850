# @package _global_
# The methods that know nothing of priorities, and so nothing of h.
defaults:
  - override /experiment: priority

timed: true
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: kmb,lbf,exact
      experiment.n: ${preset.priority.sizes}
      seed: range(${preset.priority.seeds})
