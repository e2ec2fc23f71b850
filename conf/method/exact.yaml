name: exact
label: Exact matching
solver: exact
use_minimum: false
