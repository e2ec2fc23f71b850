# @package _global_
# Textbook and optimised code on both sides, at a size that textbook KMB can finish.
defaults:
  - override /experiment: course_allocation

timed: true

experiment:
  dataset: calibrated
  courses: ${preset.speed.courses}
  students: ${preset.speed.students}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_textbook,kmb_textbook,scotm_printed,scotm_penalty,scotm_rounded,kmb,lbf,exact
      experiment.row_budget: 10,20,40
      seed: range(${preset.speed.seeds})
