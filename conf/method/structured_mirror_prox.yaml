name: structured_mirror_prox
label: Structured, stopped early
solver: structured_mirror_prox
relaxes: [row_budget, col_budget]
clusters: 4
alpha: 1.0
discount: sqrt
steps: 500
step_size: 1.0
zero: 1e-8
