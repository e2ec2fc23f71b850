# A control: one gradient step, then the working form's rounding.
defaults: [scotm_penalty, _self_]
name: scotm_finish
label: Rounding alone
max_stages: 1
max_steps: 1
