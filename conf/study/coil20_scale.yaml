# @package _global_
# How the scale was chosen, on the database views alone. Plain transport does not depend on it. It is the
# smallest at which the mean rate of these methods is within one standard error of the best mean.
defaults:
  - override /experiment: coil20

experiment:
  split: database

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: sparsity_constrained,q_dot,scotm_certified
      experiment.scale: 1,4,16,64
