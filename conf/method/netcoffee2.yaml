name: netcoffee2
label: NetCoffee2
solver: netcoffee2
alpha: 0.5
proposals: 2000
