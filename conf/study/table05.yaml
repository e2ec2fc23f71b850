# @package _global_
# The penalty method's schedule, on one seed.
defaults:
  - override /experiment: course_allocation

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_penalty
      experiment.dataset: umass,contested
      method.sigma0: 1,10,100
      method.theta: 1.2,2.0,2.5
      method.epsilon_decay: 0.999,0.99,0.9,0.8
