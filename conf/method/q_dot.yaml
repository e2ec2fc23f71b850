name: q_dot
label: q-DOT
solver: q_dot
max_iterations: 20000
