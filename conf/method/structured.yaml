name: structured
label: Structured
solver: structured
relaxes: [row_budget, col_budget]
clusters: 4
alpha: 1.0
discount: sqrt
tolerance: 1e-5
max_iterations: 20000
