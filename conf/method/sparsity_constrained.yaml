name: sparsity_constrained
label: Sparsity-constrained
solver: sparsity_constrained
minimises: semi_dual
form: semi_dual
reg_factor: 2.0
max_iterations: 2000
