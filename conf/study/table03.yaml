# @package _global_
# Sensitivity to q.
defaults:
  - override /experiment: course_allocation

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_penalty,scotm_rounded,scotm_certified
      experiment.dataset: calibrated,umass
      experiment.q: 0,0.1,0.5,0.8,0.9,0.99,0.999
      seed: range(${preset.seeds})
