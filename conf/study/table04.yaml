# @package _global_
# Sensitivity to gamma.
defaults:
  - override /experiment: course_allocation

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_penalty,scotm_rounded,scotm_certified
      experiment.dataset: calibrated,umass
      experiment.gamma: 0.01,0.02,0.05,0.1,0.2,0.5,1,2,5,10
      seed: range(${preset.seeds})
