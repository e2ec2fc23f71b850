# @package _global_
# A budget on the columns alone.
defaults:
  - override /experiment: clouds

keep_plan: true

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: sparsity_constrained
      experiment.budget: 2,4,6
      experiment.scaling: max,raw
      seed: range(${preset.clouds.seeds})
