name: coil20
dataset: coil20
objects: ${preset.coil20.objects}
views: ${preset.coil20.views} # of each object. Every other one is in the database.
preprocessing: # chosen by study=coil20_preprocessing
  threshold: 40
  points: 64
  signs: image # or skew
  size: common # or own
  sampling: capped # at `points`; or proportional to the length, with that mean
scale: 4 # No cost between database views is larger. Chosen by study=coil20_scale.
split: test # or database, where each view is sought among the others
queries: ${preset.coil20.queries}
removal: 0.0 # the share of a query's points that is removed
align: before # the removal; or after
budget: 8 # pairs for a point, on both sides
gamma: 0.01
q: 0.9
search: bounded # or exhaustive
rank_by: objective # or transport_cost
ranked_as: ${oc.select:method.minimises,unknown} # the objective, and so the bound, that applies
reg_factor: ${oc.select:method.reg_factor,2.0} # of the sparsity-constrained objective
