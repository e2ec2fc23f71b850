# @package _global_
# Where Algorithm 1 as printed ends, over its schedule. A slow theta needs many stages.
defaults:
  - override /experiment: clouds

experiment: {budget: 4}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_printed
      method.max_stages: 150
      method.max_steps: 1000
      method.theta: ${preset.endings.thetas}
      method.epsilon: ${preset.endings.epsilons}
      method.epsilon_decay: ${preset.endings.bases}
      seed: range(${preset.endings.seeds})
