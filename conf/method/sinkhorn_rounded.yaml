name: sinkhorn_rounded
label: Sinkhorn, rounded
solver: sinkhorn_rounded
minimises: g # on the support that the rounding picks
reg_factor: 1.0
max_iterations: 1000
