# @package _global_
# How the calibrated rankings were chosen: the least squared distance of KMB's top-1 and top-5 from Table 2's.
defaults:
  - override /experiment: course_allocation

experiment: {dataset: calibrated, courses: 96, students: 456}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: kmb
      experiment.zipf_power: 2,2.5,3
      experiment.zipf_shift: 0,1,2,3
      experiment.row_budget: 10,20,40
      seed: range(5)
