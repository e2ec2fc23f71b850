# @package _global_
# Every method, at three numbers of seats.
defaults:
  - override /experiment: course_allocation

timed: true
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_penalty,kmb,lbf,exact,scotm_certified,scotm_printed,scotm_printed_08,scotm_finish,sinkhorn_rounded
      experiment.dataset: umass,contested
      experiment.row_budget: 10,20,40
      seed: range(${preset.seeds})
