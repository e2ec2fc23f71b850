# @package _global_
# Algorithm 1 as printed, at base 0.8. It takes thousands of steps, so only the primary scaling is run.
defaults:
  - override /experiment: clouds

keep_plan: true

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_printed_08
      experiment.budget: 2,4,6
      experiment.q: 0.1,0.5,0.9
      seed: range(${preset.clouds.printed_seeds})
