# Algorithm 1 as printed. Its pairs are those that V and W share, and it may miss the marginals.
defaults: [scotm_penalty, _self_]
name: scotm_printed
label: Printed form
form: printed
