# @package _global_
# Sinkhorn with our rounding. It is slow on raw costs, so only the primary scaling is run.
defaults:
  - override /experiment: clouds

keep_plan: true

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: sinkhorn_rounded
      experiment.budget: 2,4,6
      experiment.q: 0.1,0.5,0.9
      seed: range(${preset.clouds.seeds})
