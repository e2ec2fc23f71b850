# Algorithm 1 as printed, with the smallest base of epsilon in the paper's Table 5.
defaults: [scotm_printed, _self_]
name: scotm_printed_08
label: Printed, base 0.8
epsilon_decay: 0.8
max_steps: ${oc.select:preset.printed_steps,null} # Only smoke limits it.
