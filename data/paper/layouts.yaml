# The rows and columns of the paper's tables, which the report fills with the cells of ours.
#
# An axis is a list of groups. A group has an entry for each combination of its keys' values.
# `where` fixes the cells' other fields. `certified` adds our solver's values under those of SCOTM.
format: 1

# What a value is called, and how a key's numbers are headed.
names:
  network_simplex: N.S.
  structured: SOT
  q_dot: q-DOT
  sparsity_constrained: S.C.
  scotm_penalty: SCOTM
  kmb: KMB
  lbf: LBF
  primalign: PrimAlign
  netcoffee2: NetCoffee2
  nonzero: Non-zero (%)
  top1: top-1 (%)
  top5: top-5 (%)
  seconds: Runtime (s)
  nodes: Nodes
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
  n: n={}
  h: h={}

tables:
  table01_sparsity:
    where: {scaling: max}
    shows: Our SOT is a reconstruction.
    rows: [{metric: [nonzero]}]
    columns:
      - {method: [network_simplex]}
      - {method: [structured], clusters: [8, 6, 4, 2]}
      - {method: [q_dot], q: [0.1, 0.5, 0.9]}
      - {method: [sparsity_constrained], budget: [2, 4, 6]}
      - {method: [scotm_penalty], budget: [2, 4, 6], q: [0.1, 0.5, 0.9]}
  table02_course_allocation:
    where: &survey {dataset: calibrated}
    shows: &matchers Our KMB and LBF are reconstructions. Our times are of compiled code, and the paper's of its own Python.
    rows: [{metric: [top1, top5, seconds]}]
    columns: [{row_budget: [10, 20, 40], method: [scotm_penalty, kmb, lbf]}]
  table03_q:
    where: {<<: *survey, method: scotm_penalty}
    rows: &tops [{metric: [top1, top5]}]
    columns: [{q: [0, 0.1, 0.5, 0.8, 0.9, 0.99, 0.999]}]
  table04_gamma:
    where: {<<: *survey, method: scotm_penalty}
    rows: *tops
    columns: [{gamma: [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10]}]
  table05_penalty_schedule:
    where: {<<: *survey, method: scotm_penalty, metric: seconds}
    shows: SCOTM's runtime in seconds.
    rows: [{epsilon_decay: [0.999, 0.99, 0.9, 0.8]}]
    columns: [{sigma0: [1, 10, 100], theta: [1.2, 2, 2.5]}]
  table06_networks:
    where: {dataset: isobase}
    shows: Our nodes are the proteins on an edge, and the paper's are whole proteomes.
    rows: [{metric: [nodes, edges]}]
    columns: [{species: [CE, DM, HS, MM, SC]}]
  table07_protein_matching:
    where: {cost: sequence}
    shows: In percent. Our PrimAlign and NetCoffee2 are reconstructions.
    certified: true
    rows: [{method: &aligners [primalign, netcoffee2, network_simplex, sparsity_constrained, q_dot, scotm_penalty]}]
    columns: [{pair: &pairs [CE-SC, CE-DM, HS-MM], metric: &quality [recall, precision, f1]}]
  table08_protein_runtime:
    where: {metric: seconds}
    shows: Our HS-MM is a SUBSTITUTE, and far smaller than the paper's. Our PrimAlign and NetCoffee2 are reconstructions.
    rows: [{pair: *pairs}]
    columns: [{method: *aligners}]
  table09_protein_budget:
    where: {method: scotm_penalty, cost: sequence}
    shows: SCOTM, in percent.
    certified: true
    rows: [{metric: *quality}]
    columns: [{budget: [32, 64, 128, 256, 512, 1024]}]
  table10_recognition:
    where: {metric: rate}
    certified: true
    rows: [{method: [network_simplex, sparsity_constrained, q_dot, scotm_penalty]}]
    columns: [{removal: [0, 0.1, 0.2, 0.3]}]
  table11_recognition_sensitivity:
    where: {method: scotm_penalty, metric: rate}
    shows: SCOTM has the smaller set of queries, where there are two.
    certified: true
    rows: [{budget: [4, 8, 16]}]
    columns: [{gamma: [0.01, 0.02, 0.05, 0.1, 0.2]}]
  table12_priority:
    shows: *matchers
    rows: [{n: [32, 128, 512], metric: [pppm, psmbpp, seconds]}]
    columns:
      - {method: [kmb, lbf]}
      - {method: [scotm_penalty], h: [8, 7, 6]}
