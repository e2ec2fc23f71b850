# @package _global_
# A hundred steps of one stage, with no finish to pay for.
defaults:
  - override /experiment: theory

timed: true
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_printed
      method.epsilon: 1e-300
      method.max_stages: 1
      method.max_steps: 100
      experiment.check: step_cost
