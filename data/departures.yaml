# Departures from the paper, for the report and for docs/departures.md. `detail` is a page of docs/.
format: 1

topics:
  The algorithm:
    - paper: Algorithm 1 has a feasible start and a restart rule.
      here: >-
        At the paper's default settings that rule fires on most of our problems, and T ends near its start. The rows named
        SCOTM therefore leave the rule out, and start from the product of the weights. The algorithm as printed runs beside them.
      detail: penalty.md#the-working-form
    - paper: The outer loop runs until the residual is 1e-4.
      here: So does ours, unless the residual has stopped falling. The tables mark such a run.
      detail: penalty.md#the-working-form
    - paper: The pairs are the plan's non-zero entries. It does not say what to do if the last T breaks a budget.
      here: >-
        SCOTM's pairs are those that the copies V and W share, which keep both budgets. A second row adds our rounding to a
        feasible plan, and a control shows what that rounding does alone.
      detail: penalty.md#the-pairs
    - paper: The Armijo search and the order of the inner test are left open.
      here: The search is projected and halves from 1 / (3 sigma), and the test follows the step.
      detail: penalty.md#what-both-forms-do
    - paper: There is one solver.
      here: We add a certified solver for the same problem. It tests the formulation, never the algorithm or its speed.
      detail: method.md
  Baselines and times:
    - paper: KMB, LBF, structured OT, PrimAlign and NetCoffee2 are the cited methods.
      here: They are our reconstructions, and can support a trend at most.
      detail: baselines.md
    - paper: It gives no threshold below which an entry is zero.
      here: A baseline's entry is zero up to 1e-8 of a point's mass.
      detail: baselines.md#transport
    - paper: Times are from its own Python code, on a server with 56 cores.
      here: >-
        The tables' times are from our compiled code, on the machine in each record. The claims on speed against KMB are
        judged with plain NumPy on both sides, and also on the compiled code. We compare only order and ratios.
      detail: readings.md#speed
  Point clouds:
    - paper: Costs are squared distances, with one value to a setting.
      here: Costs are run raw and divided by their largest, and the latter are the primary reading. Values are means over seeds.
      detail: clouds.md#readings-of-the-paper
  Course allocation:
    - paper: The data is the Harvard survey.
      here: That survey is not at hand. We use generated rankings that are fitted to its values for KMB, and show the real UMass survey beside them.
      detail: courses.md#data
    - paper: The weights are not given, and top-k has two readings.
      here: Weights are uniform, and top-k is the share of students who get one or more of their k favourites.
      detail: courses.md#readings-of-the-paper
  Protein networks:
    - paper: The data is the BEAMS archive, with whole proteomes as nodes.
      here: >-
        CE-SC and CE-DM come from IsoBase, on which BEAMS is built, and their nodes are the proteins with an edge or a
        score. HS-MM is a substitute, and judges no claim.
      detail: proteins.md
    - paper: A true pair shares an annotation at level five of the Gene Ontology.
      here: Of several readings of a level, we take the one whose base rate is nearest to the paper's.
      detail: proteins.md
    - paper: Costs come from sequence similarity. It does not say what a pair without a score costs.
      here: All such pairs cost the same. A labelled extension spreads the scores over both networks.
      detail: proteins.md
    - paper: It does not say which code solves sparsity-constrained OT.
      here: We use POT's optimiser, with our own evaluation of the semi-dual, since POT's takes seconds at this size.
      detail: baselines.md#sparsity-constrained
  Object recognition:
    - paper: It does not say how skeletons are extracted, sampled or scaled.
      here: These steps are ours. They were chosen on the database views alone, and are the same for all methods.
      detail: coil20.md#from-an-image-to-points
    - paper: It does not say when points are removed, or from which side.
      here: They are removed from the query alone, after its alignment.
      detail: coil20.md#from-an-image-to-points
    - paper: Algorithm 1 ranks the views for every query.
      here: >-
        SCOTM does in Table 10, beside the certified solver, and skips the views that a lower bound rules out. Table 11 uses a
        subset of the queries, and a smaller one for SCOTM. So does the printed form.
      detail: coil20.md
    - paper: Each method ranks the views by its optimised objective.
      here: Sparsity-constrained OT ranks them by its semi-dual value, since its plans can miss their marginals.
      detail: coil20.md#what-ranks-the-views
  Prioritised tasks:
    - paper: A tenth of the tasks are prioritised, and gamma and q are not given.
      here: The number of tasks is rounded, gamma is 0.1 in the primary reading, and q is 0.9. We add an exact matching with lower limits.
      detail: priority.md#readings-of-the-paper
