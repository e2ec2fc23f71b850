# SCOTM's run, and then our rounding of its last T to a feasible plan.
defaults: [scotm_penalty, _self_]
name: scotm_rounded
label: SCOTM with our rounding
minimises: g
relaxes: []
rounding: true
