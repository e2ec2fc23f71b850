# @package _global_
# Generated rankings, with the sizes and limits in the paper's caption.
defaults:
  - override /experiment: course_allocation

keep_plan: true

experiment: {dataset: contested, courses: 11, students: 12, row_budget: 6, col_budget: 4}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: exact,cluster_matching,scotm_penalty
