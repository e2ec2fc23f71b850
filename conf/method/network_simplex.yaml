name: network_simplex
label: Network simplex
solver: network_simplex
minimises: transport_cost
relaxes: [row_budget, col_budget]
