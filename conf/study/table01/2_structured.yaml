# @package _global_
# Structured transport, by its number of regions. It is slow, and its plan is the same at any scale of costs.
defaults:
  - override /experiment: clouds

keep_plan: true

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: structured
      method.clusters: 8,6,4,2
      seed: range(${preset.clouds.seeds})
