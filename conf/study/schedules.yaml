# @package _global_
# Table 5's grid on the survey, with the further seeds that its claims need for their intervals.
defaults:
  - table05
  - _self_

hydra:
  sweeper:
    params:
      experiment.dataset: umass
      seed: range(${preset.table05.seeds})
