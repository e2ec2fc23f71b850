# @package _global_
# The paper's objective without budgets.
defaults:
  - override /experiment: clouds

keep_plan: true

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: q_dot
      experiment.q: 0.1,0.5,0.9
      experiment.scaling: max,raw
      seed: range(${preset.clouds.seeds})
