name: q_dot
label: q-DOT
solver: q_dot
minimises: g_without_budgets
relaxes: [row_budget, col_budget]
max_iterations: 20000
