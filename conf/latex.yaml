# The tables that go into a paper as they are: results/<preset>/tables/<name>.paper.tex. See docs/benchmark.md.
#
#   metrics  the columns, from the `metric` column of the table's CSV file
#   methods  the rows, in this order. Without it, every method of the table but those in `left_out`.
#   columns  the setting that heads each group of columns
#   where    the values of the CSV file's other columns that the cells must have
left_out: [scotm_finish, scotm_printed, scotm_printed_08, scotm_textbook, ties_for_top5, ties_against_top5, scored_pairs]

# A metric's heading, in LaTeX, and whether its best value is the highest or the lowest.
metrics:
  nonzero: {heading: 'Non-zero (\%)'}
  gap: {heading: Gap, best: lowest, format: .1e}
  top1: {heading: 'top-1 (\%)', best: highest}
  top5: {heading: 'top-5 (\%)', best: highest}
  seconds: {heading: Time (s), best: lowest, format: .3f}
  recall: {heading: Recall, best: highest}
  precision: {heading: Precision, best: highest}
  f1: {heading: F1, best: highest}
  rate: {heading: 'Rate (\%)', best: highest}
  pppm: {heading: 'PPPM (\%)', best: highest}
  psmbpp: {heading: 'PSMBPP (\%)', best: highest}
  mean_cost: {heading: Mean cost, best: lowest, format: .4f}

# How a setting is shown, in LaTeX.
settings:
  budget: '$\rho = {}$'
  clusters: '$k = {}$'
  gamma: '$\gamma = {:g}$'
  h: '$h = {}$'
  n: '$n = {}$'
  pair: '{}'
  q: '$q = {:g}$'
  removal: '{:.0%} removed'
  row_budget: '{} seats'

tables:
  table01_sparsity:
    caption: Non-zero entries of the plans between two point clouds, and the gap to a proved lower bound.
    metrics: [nonzero, gap]
    where: {scaling: max, q: 0.9}
  table02_course_allocation:
    caption: Course allocation. top-k is the share of students who get at least one of their k favourites.
    metrics: [top1, top5, seconds]
    columns: row_budget
    where: {dataset: calibrated}
  table03_q:
    caption: Course allocation by q.
    metrics: [top5]
    columns: q
    where: {dataset: calibrated}
  table04_gamma:
    caption: Course allocation by gamma.
    metrics: [top5]
    columns: gamma
    where: {dataset: calibrated}
  table07_protein_matching:
    caption: Matching the proteins of two species, in percent. HS-MM is a substitute for the paper's pair.
    metrics: [recall, precision, f1]
    columns: pair
    where: {cost: sequence}
  table09_protein_budget:
    caption: Matching the proteins of worm and yeast by budget, in percent.
    metrics: [f1]
    columns: budget
    where: {cost: sequence}
  table10_recognition:
    caption: Object recognition on COIL-20, by the share of a query's points that is removed.
    metrics: [rate]
    columns: removal
  table12_priority:
    caption: >-
      Prioritised task assignment. PPPM is the prioritised tasks' share of all pairs, and PSMBPP the share of their budgets
      that is filled.
    metrics: [pppm, psmbpp, seconds]
    columns: n
