# @package _global_
# Table 5's grid, with the further seeds that its claims need for their intervals.
defaults:
  - table05
  - _self_

hydra:
  sweeper:
    params:
      seed: range(${preset.table05.seeds})
