name: random_pairs
label: Random pairs
solver: random_pairs
