# @package _global_
# Whether the number of pairs needs a tuned gamma.
defaults:
  - override /experiment: clouds

experiment: {budget: 4}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_penalty
      experiment.gamma: 0.05,0.1,0.2,0.5,1
      seed: range(${preset.clouds.seeds})
