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
timed: false
reuse: stored # what a sweep need not perform: stored runs, published ones too, or none

hydra:
  # SCOTM_CONF may name a folder of your own, laid out like this one. The default adds nothing.
  searchpath: ["${oc.env:SCOTM_CONF,pkg://hydra.conf}"]
  callbacks:
    prepare: {_target_: experiments.harness.sweeps.Prepare}
  job:
    name: run
    chdir: false
  run:
    dir: results/single/${now:%Y-%m-%d_%H-%M-%S_%f}
  sweep:
    dir: results/sweeps/${now:%Y-%m-%d_%H-%M-%S_%f}
  help:
    template: |
      Run one experiment, or with -m every combination of the listed values.

      == Examples ==
      python -m experiments experiment=clouds method=scotm_certified experiment.budget=4
      python -m experiments -m experiment=clouds method=scotm_penalty,scotm_certified \
        'experiment.gamma=geomspace(0.01,1,3)' 'seed=range(3)' hydra.sweep.dir=results/sweeps/gamma
      python -m experiments.collect results/sweeps/gamma
      python -m experiments experiment=custom experiment.cost=data/examples/costs.csv
      python -m experiments -m study=table03 hydra/launcher=joblib

      A sweep resumes in a folder that it has used. See docs/sweeps.md; --hydra-help lists Hydra's flags.

      == Choices (group=option) ==
      $APP_CONFIG_GROUPS
      == Settings (key=value), for the choices on this command line ==
      $CONFIG
