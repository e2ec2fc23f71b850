# @package _global_
# The paper's problem, by each way of solving it.
defaults:
  - override /experiment: clouds

keep_plan: true

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_penalty,scotm_rounded,scotm_certified,scotm_finish,scotm_printed
      experiment.budget: 2,4,6
      experiment.q: 0.1,0.5,0.9
      experiment.scaling: max,raw
      seed: range(${preset.clouds.seeds})
