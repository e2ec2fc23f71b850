# Algorithm 1 as printed. Its plan may miss the marginals.
defaults: [scotm_penalty, _self_]
name: scotm_printed
label: Printed form
form: printed
start: corner # or simplex
pairs_from: VW # the pairs that V and W share; or V, or T
minimises: g_of_last_iterate
