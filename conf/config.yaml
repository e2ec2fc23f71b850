# One run. The keys are described in docs/pipeline.md and checked by experiments/config.py.
defaults:
  - _self_
  - experiment: course_allocation
  - method: scotm_penalty
  - data: auto
  - preset: quick
  - study: null

seed: 0
time_limit: ${preset.time_limit}
setup_limit: 900
keep_plan: false

hydra:
  callbacks:
    join: {_target_: experiments.harness.studies.JoinStudy}
  job:
    name: run
    chdir: false
  run:
    dir: results/single/${now:%Y-%m-%d_%H-%M-%S_%f}
  sweep:
    dir: results/sweeps/${now:%Y-%m-%d_%H-%M-%S}
