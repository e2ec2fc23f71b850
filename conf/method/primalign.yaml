name: primalign
label: PrimAlign
solver: primalign
relaxes: [row_budget, col_budget]
power: 3.0
damping: 0.85
threshold: 0.75
max_iterations: 1000
