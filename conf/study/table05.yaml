# @package _global_
# The penalty method's schedule, on one seed.
defaults:
  - override /experiment: course_allocation

time_limit: 7200 # The slowest schedule takes over two million steps.

experiment:
  dataset: calibrated
  courses: ${preset.table05.courses}
  students: ${preset.table05.students}

timed: true
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_penalty,scotm_rounded
      method.sigma0: 1,10,100
      method.theta: 1.2,2.0,2.5
      method.epsilon_decay: 0.999,0.99,0.9,0.8
