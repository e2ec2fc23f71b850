name: scored_pairs
label: Every scored pair
solver: scored_pairs
relaxes: [row_budget, col_budget]
