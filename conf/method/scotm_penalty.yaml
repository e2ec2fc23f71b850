# The paper's Algorithm 1 in its working form. The settings are those of scotm.Penalty.
name: scotm_penalty
label: SCOTM
solver: scotm_penalty
minimises: g
form: working
sigma0: 10.0
theta: 2.0
epsilon: 1e-4
epsilon_decay: 0.99
tolerance: 1e-4
max_stages: null
max_steps: null
