name: q_dot
label: q-DOT
solver: q_dot
minimises: g_without_budgets
max_iterations: 20000
