# The paper's Algorithm 1 without its restart rule, run to the paper's tolerance. Its plan is the last T on the
# pairs that V and W share. The settings are those of scotm.Penalty.
name: scotm_penalty
label: SCOTM
solver: scotm_penalty
minimises: g_of_last_iterate
relaxes: [marginals]
form: working
sigma0: ${oc.select:experiment.sigma0,10.0} # null follows the scale of the costs
theta: 2.0
epsilon: 1e-4
epsilon_decay: 0.99
tolerance: 1e-4
max_stages: null
max_steps: null
pairs_from: VW # or V, or T
rounding: false
