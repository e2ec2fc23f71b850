# Your own costs; see docs/sweeps.md. The default is a made-up example.
name: custom
dataset: custom
cost: data/examples/costs.csv # or .tsv, .txt, .xlsx, .npy
row_weights: null # a file, or null for equal weights
col_weights: null
layout: auto # or numbers, header, index, matrix, list
decimal: auto # or point, comma
delimiter: null # or a character, where the files leave it open
encoding: null # or a name such as cp1251
row_budget: 4
col_budget: 2
gamma: null # a number, auto, or null for the default of scotm.solve
q: 0.9
sigma0: null # the penalty method's first weight; null follows the scale of the costs
# Filled in from the files. Set one to refuse any other content.
cost_sha256: null
row_weights_sha256: null
col_weights_sha256: null
