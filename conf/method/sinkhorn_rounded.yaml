name: sinkhorn_rounded
label: Sinkhorn, rounded
solver: sinkhorn_rounded
reg_factor: 1.0
max_iterations: 1000
