name: sparsity_constrained
label: Sparsity-constrained
solver: sparsity_constrained
minimises: semi_dual
relaxes: [row_budget]
form: semi_dual
reg_factor: 1.0
max_iterations: 2000
