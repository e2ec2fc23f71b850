name: proteins
pair: CE-SC # or CE-DM, HS-MM, HS-SC; the pair decides the data set
share: ${preset.proteins.share} # of each side's proteins, and of the budget
budget: 512 # pairs for a protein, on both sides
gamma: 0.1
q: 0.9
level: 5 # of the Gene Ontology's terms that label a protein
root_level: 0 # or 1
part_of: false # whether these edges count, beside is_a
cost: sequence # or ordered, with its ties broken; or our extensions, spread and degree
spread_steps: 2 # These two had the best F1 on HS-SC, in Table 7b.
spread_power: 0.5
