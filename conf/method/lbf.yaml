name: lbf
label: LBF
solver: lbf
shrink: 0.2
max_steps: 100
