# The rows and columns of the paper's tables, which the report fills with the cells of ours.
#
# An axis is a list of groups. A group has an entry for each combination of its keys' values.
# `where` fixes the cells' other fields, and the first panel that has such a cell gives it.
# `certified` adds our solver's values under those of SCOTM. `shows` stands above the table.
format: 1

# What a value is called, and how a key's numbers are headed.
names:
  network_simplex: Simplex
  structured: Structured
  q_dot: q-DOT
  sparsity_constrained: Sparsity-constrained
  scotm_penalty: SCOTM
  kmb: KMB
  lbf: LBF
  primalign: PrimAlign
  netcoffee2: NetCoffee2
  nonzero: Non-zero (%)
  top1: top-1 (%)
  top5: top-5 (%)
  seconds: Runtime (s)
  nodes: Proteins
  edges: Edges
  recall: Recall
  precision: Precision
  f1: F1
  pppm: PPPM (%)
  psmbpp: PSMBPP (%)
headings:
  clusters: k={}
  q: q={:g}
  budget: ρ={}
  row_budget: "{} seats"
  gamma: γ={:g}
  sigma0: σ₀={:g}
  theta: θ={:g}
  epsilon_decay: base {:g}
  removal: "{:.0%} removed"
  n: "{} tasks"
  h: h={}

tables:
  table01_sparsity:
    where: {scaling: max}
    shows: >-
      Each value is the percentage of all possible pairs that a plan uses. The budget of every point is ρ, and k is the number of
      regions in structured transport, which is our reconstruction.
    rows: [{metric: [nonzero]}]
    columns:
      - {method: [network_simplex]}
      - {method: [structured], clusters: [8, 6, 4, 2]}
      - {method: [q_dot], q: [0.1, 0.5, 0.9]}
      - {method: [sparsity_constrained], budget: [2, 4, 6]}
      - {method: [scotm_penalty], budget: [2, 4, 6], q: [0.1, 0.5, 0.9]}
  table02_course_allocation:
    shows: >-
      Top-k is the share of students who get at least one of their k favourite courses. KMB and LBF are our reconstructions.
      Our times are of compiled code, and the paper's are of its own Python code.
    rows: [{metric: [top1, top5, seconds]}]
    columns: [{row_budget: [10, 20, 40], method: [scotm_penalty, kmb, lbf]}]
  table03_q:
    where: {method: scotm_penalty}
    shows: &top Top-k is the share of students to whom SCOTM gives at least one of their k favourite courses.
    rows: &tops [{metric: [top1, top5]}]
    columns: [{q: [0, 0.1, 0.5, 0.8, 0.9, 0.99, 0.999]}]
  table04_gamma:
    where: {method: scotm_penalty}
    shows: *top
    rows: *tops
    columns: [{gamma: [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10]}]
  table05_penalty_schedule:
    where: {method: scotm_penalty, metric: seconds}
    shows: >-
      Each value is SCOTM's running time in seconds. The penalty weight starts at σ₀. Each outer iteration multiplies it by θ, and
      multiplies the inner loop's tolerance by the base.
    rows: [{epsilon_decay: [0.999, 0.99, 0.9, 0.8]}]
    columns: [{sigma0: [1, 10, 100], theta: [1.2, 2, 2.5]}]
  table06_networks:
    where: {dataset: isobase}
    shows: >-
      The species are worm (CE), fly (DM), human (HS), mouse (MM) and yeast (SC). We count the proteins that are on an edge, and
      the paper counts all of a species' proteins.
    rows: [{metric: [nodes, edges]}]
    columns: [{species: [CE, DM, HS, MM, SC]}]
  table07_protein_matching:
    where: {cost: sequence}
    shows: >-
      The values are percentages, for worm against yeast (CE-SC), worm against fly (CE-DM) and human against mouse (HS-MM).
      Our HS-MM is a SUBSTITUTE for the paper's data, and PrimAlign and NetCoffee2 are our reconstructions.
    certified: true
    rows: [{method: &aligners [primalign, netcoffee2, network_simplex, sparsity_constrained, q_dot, scotm_penalty]}]
    columns: [{pair: &pairs [CE-SC, CE-DM, HS-MM], metric: &quality [recall, precision, f1]}]
  table08_protein_runtime:
    where: {metric: seconds}
    shows: >-
      Each value is a running time in seconds. Our HS-MM is a SUBSTITUTE, and far smaller than the paper's. PrimAlign and
      NetCoffee2 are our reconstructions.
    rows: [{pair: *pairs}]
    columns: [{method: *aligners}]
  table09_protein_budget:
    where: {method: scotm_penalty, cost: sequence}
    shows: The values are SCOTM's, in percent, when each protein may have up to ρ partners.
    certified: true
    rows: [{metric: *quality}]
    columns: [{budget: [32, 64, 128, 256, 512, 1024]}]
  table10_recognition:
    where: {metric: rate}
    shows: Each value is the percentage of images whose object is recognised, after a share of each image's points is removed.
    certified: true
    rows: [{method: [network_simplex, sparsity_constrained, q_dot, scotm_penalty]}]
    columns: [{removal: [0, 0.1, 0.2, 0.3]}]
  table11_recognition_sensitivity:
    where: {method: scotm_penalty, metric: rate}
    shows: >-
      Each value is the percentage of images whose object SCOTM recognises. Algorithm 1 is slow, so we give it fewer images
      than our certified solver.
    certified: true
    rows: [{budget: [4, 8, 16]}]
    columns: [{gamma: [0.01, 0.02, 0.05, 0.1, 0.2]}]
  table12_priority:
    shows: >-
      PPPM is the prioritised tasks' share of all pairs, and PSMBPP is the share of their budgets that is filled. SCOTM is asked
      to give each of them at least h agents. KMB and LBF are our reconstructions. Our times are of compiled code, and the paper's
      are of its own Python code.
    rows: [{n: [32, 128, 512], metric: [pppm, psmbpp, seconds]}]
    columns:
      - {method: [kmb, lbf]}
      - {method: [scotm_penalty], h: [8, 7, 6]}
