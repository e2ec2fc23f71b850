# @package _global_
# Algorithm 1, on the first of those queries. At a large gamma it must solve a hundred views for each.
defaults:
  - override /experiment: coil20

time_limit: 14400

experiment:
  removal: 0.3
  queries: ${preset.coil20.checked}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_penalty
      experiment.budget: ${oc.select:preset.coil20.penalty_budgets,'4,8,16'}
      experiment.gamma: 0.01,0.02,0.05,0.1,0.2
