name: scotm_certified
label: Certified
solver: scotm_certified
target_gap: null
max_iterations: null
