name: netcoffee2
label: NetCoffee2
solver: netcoffee2
relaxes: [row_budget, col_budget]
alpha: 0.5
proposals: 2000
