# @package _global_
# The convergence theorem is about Algorithm 1 as printed. At this base, most runs end with no restart.
defaults:
  - override /experiment: theory

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: scotm_printed_08
      method.max_stages: 60
      method.max_steps: ${oc.select:preset.printed_steps,10000}
      experiment.check: convergence
