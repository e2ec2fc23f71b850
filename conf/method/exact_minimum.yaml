# A control: the exact matching, with a lower limit on the prioritised rows.
defaults: [exact, _self_]
name: exact_minimum
label: Exact, at least h
use_minimum: true
