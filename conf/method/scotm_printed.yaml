# Algorithm 1 as printed, with its feasible start and its restart rule.
defaults: [scotm_penalty, _self_]
name: scotm_printed
label: Printed form
form: printed
start: corner # or simplex
