# @package _global_
# Every method, at three numbers of seats.
defaults:
  - override /experiment: course_allocation

timed: true
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_penalty,scotm_rounded,kmb,lbf,exact,ties_for_top5,ties_against_top5,scotm_certified,scotm_printed,scotm_printed_08,scotm_finish,sinkhorn_rounded
      experiment.dataset: calibrated,umass
      experiment.row_budget: 10,20,40
      seed: range(${preset.seeds})
