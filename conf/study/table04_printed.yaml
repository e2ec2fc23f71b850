# @package _global_
# Table 4's row of Algorithm 1 as printed. It is slow, so it has one seed of the calibrated rankings.
defaults:
  - override /experiment: course_allocation

experiment: {dataset: calibrated}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_printed_08
      experiment.gamma: 0.01,0.02,0.05,0.1,0.2,0.5,1,2,5,10
