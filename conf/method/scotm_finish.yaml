# A control: one gradient step, then our rounding.
defaults: [scotm_rounded, _self_]
name: scotm_finish
label: Rounding alone
max_stages: 1
max_steps: 1
