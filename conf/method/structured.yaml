name: structured
label: Structured
solver: structured
clusters: 4
alpha: 1.0
discount: sqrt
tolerance: 1e-5
max_iterations: 20000
