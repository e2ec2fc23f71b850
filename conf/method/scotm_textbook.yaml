# Algorithm 1 as printed, in plain NumPy.
defaults: [scotm_printed, _self_]
name: scotm_textbook
label: Algorithm 1, textbook
solver: scotm_textbook
