name: scotm_certified
label: Certified
solver: scotm_certified
minimises: g
target_gap: null
max_iterations: null
