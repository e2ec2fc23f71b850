# @package _global_
# Table 3's row of Algorithm 1 as printed. It is slow, so it has one seed of the calibrated rankings.
defaults:
  - override /experiment: course_allocation

experiment: {dataset: calibrated}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_printed_08
      experiment.q: 0,0.1,0.5,0.8,0.9,0.99,0.999
