# @package _global_
# Plain transport.
defaults:
  - override /experiment: clouds

keep_plan: true

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: network_simplex
      experiment.scaling: max,raw
      seed: range(${preset.clouds.seeds})
