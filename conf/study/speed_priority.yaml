# @package _global_
# Textbook and optimised code on both sides, at sizes that textbook KMB can finish.
defaults:
  - override /experiment: priority

timed: true

experiment: {h: 8}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_textbook,kmb_textbook,scotm_printed,scotm_penalty,scotm_rounded,kmb,lbf,exact
      experiment.n: ${preset.speed.sizes}
      seed: range(${preset.speed.seeds})
