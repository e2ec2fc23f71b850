# The paper's checkable claims, and the rules that judge them. docs/claims.md explains the keys.
#
# Tolerances follow the wording, and are the same wherever the wording is:
#   a reported value        within 10% of it; a recognition rate within 5%
#   similar, insensitive    within 2 points, or the paper's own spread, rounded up, where that is larger
#   a similar time          within a factor of 5, which the paper's own times just meet
#   nearly, close to        within 20%
#   too few, too many       a recall below 5%, and above 80%
#   a large margin          twice as much
#   orders of magnitude     100 times, or the paper's own ratio, rounded down, where that is smaller
#   does not grow, grows    by less, and by more, than a factor of 2
#   an equality             to 1e-6
format: 3
confidence: 0.95 # of the paired intervals
least_readings: 2 # on the paper's data and sizes, under which a claim must fail to be "not reproduced"

verdicts:
  reproduced: Has a short proof, or holds on the paper's data and sizes.
  trend reproduced: The direction holds. The values differ, or cannot be compared.
  inconclusive: Depends on an open choice, on substitute data, on smaller sizes, or on noise.
  not reproduced: Fails under every reading, two or more of them on the paper's data and sizes.
  refuted: A computed counterexample.
  not testable: These runs cannot tell.

solvers:
  scotm_penalty: {called: "penalty method, working form", algorithm_1: true}
  scotm_rounded: {called: "penalty method with our rounding", feasible: true}
  scotm_printed: {called: "penalty method, printed form", algorithm_1: true}
  scotm_printed_08: {called: "penalty method, printed form at base 0.8", algorithm_1: true}
  scotm_textbook: {called: "penalty method, printed form in textbook code", algorithm_1: true}
  scotm_certified: {called: certified solver, feasible: true}

same_as: {kmb_textbook: kmb, structured_mirror_prox: structured, ties_against_top5: kmb}
primary_settings: {sparsity_constrained: {reg_factor: 1}}
reconstructions: [kmb, kmb_textbook, lbf, structured, structured_mirror_prox, primalign, netcoffee2]
substitutes:
  calibrated: a GENERATED SUBSTITUTE for the paper's survey (calibrated rankings)
  contested: a GENERATED SUBSTITUTE for the paper's survey (contested rankings)
  umass: a SUBSTITUTE for the paper's survey (UMass)
  hint: a SUBSTITUTE for the paper's networks (HINT)

metrics:
  unsolved: {label: problems left without a plan, format: .0f}
  promises: {label: points guaranteed two pairs or more, format: .0f}
  broken: {label: points with fewer pairs than guaranteed, format: .0f}
  counterexamples: {label: counterexamples, format: .0f}
  objective_error: {label: error in the shift, format: .1g, worst: true}
  plan_change: {label: change in the plan, format: .1g, worst: true}
  pairs_per_point: {label: pairs per point, format: .2f}
  longest_stage: {label: steps in the longest stage, format: .0f, worst: true}
  own_stop: {label: runs that meet the tolerance with no restart (%), format: .0f}
  row_budget_excess: {label: pairs over a course's budget, format: .0f}
  col_budget_excess: {label: pairs over a student's budget, format: .0f}
  preference: {label: preference score}
  residual: {label: last residual, format: .1g, worst: true}
  seconds_exponent: {label: power of mn, format: .2f}
  nonzero: {label: non-zero (%)}
  top1: {label: top-1 (%)}
  top5: {label: top-5 (%)}
  seconds: {label: seconds, format: ",.3f"}
  edges: {label: edges, format: ",.0f"}
  recall: {label: recall (%)}
  precision: {label: precision (%)}
  f1: {label: F1 (%)}
  rate: {label: recognised (%), units: experiments.coil20.picks.rates_by_object}
  pppm: {label: PPPM (%)}
  psmbpp: {label: PSMBPP (%)}

topics:
  - title: Theory
    note: A statement that has a short proof is judged by that proof. The runs beside it test our code against it.
    full_in: [quick, paper]
    claims:
      - name: theorem_nonempty
        place: Theorem III.1
        says: A plan exists if no weight exceeds the sum of the rho - 1 lightest on the other side.
        about: formulation
        study: theory
        where: {method: scotm_certified, check: guarantees, budgets: shared}
        rules:
          - {kind: bound, metric: unsolved, each: {gamma: [0, 0.1]}, at_most: 0, paper: none}
        proof: >-
          Lay the rows' weights end to end along a line, and the columns' weights along the same line. Give each pair the
          length that its row and its column share there. This plan meets both marginals. If a row overlaps k columns, then
          all but the first and the last lie inside it, and it takes a positive part of those two. So for k > 1 it weighs more
          than the k - 2 lightest columns together, and the condition gives k - 2 < rho - 1, which is k ≤ rho. The same
          holds for the columns.
        asides:
          - says: Tried on {cases} random problems with uneven weights, at the least budgets that the theorem allows.

      - name: theorem_priority
        place: Theorem III.2
        says: With positive weights, a point that weighs as much as the h heaviest on the other side has at least h pairs.
        about: formulation
        study: theory
        where: {method: scotm_certified, check: guarantees, budgets: shared}
        rules:
          - {kind: bound, metric: broken, each: {gamma: [0, 0.1]}, at_most: 0, paper: none}
          - {kind: bound, metric: promises, where: {gamma: 0}, at_least: 1, paper: any number}
        proof: >-
          No pair carries more than the weight of either of its points. A point with fewer than h pairs therefore sends at most
          the sum of the h - 1 heaviest weights on the other side. As weights are positive, that is less than the sum of the h
          heaviest, and so less than its own weight.
        note: The theorem does not mention positive weights. We take them to be meant, and also judge it as worded.
        asides:
          - where: {check: zero_weights}
            says: With b = (1, 0, 0) its wording guarantees {promised} pairs, and the only plan has {pairs}.

      - name: example_conditions
        place: Example III.3
        says: With the example's weights, n <= m h is enough for the conditions of Theorem III.1.
        about: formulation
        study: theory
        where: {method: scotm_certified, check: example}
        rules:
          - {kind: counterexample, paper: none}
        note: Checked in exact fractions, at the settings of Table 12 and at n = 100.
        asides:
          - says: >-
              {counterexamples} of these {cases} settings miss a condition. At m = n = {n} and h = {h}, a column
              weighs {heaviest:.4f} and the four lightest rows only {lightest:.4f}. The conditions are merely
              sufficient: that problem has a plan all the same.

      - name: remark_l1
        place: Section III-A, remark
        says: An l1 penalty of weight lambda adds lambda to the optimum and leaves the plan alone.
        about: formulation
        role: identity
        study: theory
        where: {method: scotm_certified, check: l1_norm}
        rules:
          - {kind: bound, metric: objective_error, at_most: 1.0e-6, paper: "0"}
          - {kind: bound, metric: plan_change, at_most: 1.0e-6, paper: "0"}
        proof: A plan has no negative entry, and its entries sum to 1. So its l1 norm is 1, and the penalty is the constant lambda.

      - name: degeneration
        place: Section III-A
        says: Without the regulariser the matching is nearly one-to-one; with it, the budgets nearly fill.
        about: formulation
        study: theory
        where: {method: scotm_certified, check: degeneration}
        rules:
          - {kind: bound, metric: pairs_per_point, where: {gamma: 0}, at_most: 1.2, paper: nearly 1}
          - {kind: bound, metric: pairs_per_point, where: {gamma: 0.1}, at_least: 3.2, paper: nearly 4}
        note: Square problems with uniform weights and budgets of 4, at gamma = 0 and at gamma = 0.1.

      - name: remark_own_budgets
        place: Section III-B, remark
        says: The algorithm and the first two theorems carry over to a budget of its own for each point.
        about: formulation
        study: theory
        where: {method: scotm_certified, check: guarantees, budgets: per_point}
        rules:
          - {kind: bound, metric: unsolved, at_most: 0, paper: none}
          - {kind: bound, metric: broken, at_most: 0, paper: none}
        proof: >-
          The proofs of the first two theorems look at one point at a time, so each point may have its own budget. In Algorithm 1
          the budgets enter only through V and W, which keep the largest entries of each row and column apart from all others.
        asides:
          - says: Tried on {cases} random problems, each point at the least budget that its condition allows.

      - name: step_cost
        place: Section III-B
        says: An inner iteration takes O(m n log max(m, n)) time.
        about: speed
        study: theory
        where: {method: scotm_printed, check: step_cost}
        rules:
          - {kind: bound, metric: seconds_exponent, at_most: 1.25, paper: "1"}
        note: >-
          The power is fitted to a step's time over log n, on three sizes that span a factor of 16 in m n. The
          limit lies halfway to a cubic method's 1.5.

      - name: algorithm_own_stop
        place: Section IV
        says: At its default settings, Algorithm 1 reaches the paper's tolerance by making progress.
        about: algorithm
        study: table01
        where: {method: scotm_printed, scaling: max}
        rules:
          - {kind: bound, metric: own_stop, pool: true, at_least: 80, paper: all}
        note: >-
          The runs are those of Table 1. A restart sets all four matrices to the feasible start, and so meets the
          tolerance at once; such a run does not count. The claim is about the default settings, so no reading changes them.
        beside:
          no restart rule: {method: scotm_penalty}
          the base of epsilon at 0.8: {method: scotm_printed_08}

      - name: convergence_finite
        place: Theorem III.5, part 1
        says: Each inner loop of Algorithm 1 ends after finitely many steps.
        about: algorithm
        study: theory
        where: &convergence {method: scotm_printed_08, check: convergence}
        rules:
          - {kind: bound, metric: longest_stage, at_most: 9999, paper: finite}
        proof: >-
          Armijo's test makes a step of size eta ≤ 1 / (3 sigma) lower J by at least a fixed share of its squared length over eta,
          and projecting U, V and W lowers J further. So each step that is longer than epsilon lowers J by a fixed positive
          amount. J is at least the least value of G on the bounded set of plans with the right row sums, so there are only
          finitely many such steps.
        note: In our runs a stage must end by its own test, and not by a limit of 10,000 steps.
        asides: &restart
          - says: >-
              Judged on the {unrestarted} of {cases} problems in which the restart rule did not fire. A restart makes
              T and its copies agree at once, which shows nothing.

      - name: convergence_limit
        place: Theorem III.5, part 2
        says: The iterates have a limit point.
        about: algorithm
        study: theory
        proof: >-
          The entries of T, U, V and W all lie between 0 and the total weight, and a bounded sequence of matrices has a
          convergent subsequence.

      - name: convergence_agreement
        place: Theorem III.5, part 3
        says: In the limit, T equals its three copies U, V and W.
        about: algorithm
        role: identity
        study: theory
        where: *convergence
        rules:
          - {kind: bound, metric: residual, at_most: 1.0e-4, paper: "0"}
        proof: >-
          After the restart rule, J is at most G at the feasible start by the end of a stage's first step, and the later steps
          only lower it. G is bounded below, so sigma times the squared distances of T from U, V and W is bounded. Sigma grows
          without bound, so those distances tend to zero.
        note: Our runs must meet the paper's tolerance within 60 stages.
        asides: *restart

      - name: convergence_first_order
        place: Theorem III.5, part 3
        says: Every limit point meets the first-order condition of Definition III.4.
        about: algorithm
        role: central
        study: theory
        where: {method: scotm_printed, check: first_order}
        rules:
          - {kind: counterexample, paper: none}
        note: >-
          The definition compares a plan with every feasible plan, which for a convex G asks for more than global
          optimality. A condition restricted to the plan's own support is not ruled out.
        asides:
          - says: >-
              In a 3 x 3 problem with no costs and budgets of 2, every feasible plan has a slope of
              {slope_bound:.3f} or less towards some permutation, where the condition needs 0 or more. At the
              algorithm's last plan it is {slope:.3f}.

  - title: Point clouds
    full_in: [quick, paper]
    note: >-
      The clouds are drawn by the paper's recipe. It does not say whether costs are scaled. The primary reading
      divides them by their largest, under which its baselines' values fit better.
    claims:
      - name: clouds_simplex
        place: Table 1
        says: The network simplex gives the sparsest plan possible.
        about: baseline
        role: identity
        study: table01
        where: {method: network_simplex, scaling: max}
        rules:
          - {kind: figure, metric: nonzero, within: 0.1}

      - name: clouds_baselines
        place: Table 1; Section IV-A
        says: q-DOT's plan grows denser with q, and sparsity-constrained OT's with rho, in the reported shares.
        about: baseline
        study: table01
        where: {scaling: max}
        rules:
          - {kind: order, metric: nonzero, where: {method: q_dot}, along: {q: [0.1, 0.5, 0.9]}}
          - {kind: order, metric: nonzero, where: {method: sparsity_constrained}, along: {budget: [2, 4, 6]}}
          - {kind: figure, metric: nonzero, where: {method: q_dot}, each: {q: [0.1, 0.5, 0.9]}, within: 0.1}
          - kind: figure
            metric: nonzero
            where: {method: sparsity_constrained}
            each: {budget: [2, 4, 6]}
            within: 0.1

      - name: clouds_structured
        place: Table 1; Section IV-A
        says: Structured OT's plan grows sparser with the number of regions.
        about: baseline
        study: table01
        where: {method: structured, scaling: max}
        rules:
          - {kind: order, metric: nonzero, along: {clusters: [2, 4, 6, 8]}, lower: true}
          - {kind: figure, metric: nonzero, each: {clusters: [2, 4, 6, 8]}, within: 0.1}

      - name: clouds_figures
        place: Table 1
        says: SCOTM's plan grows denser with q, and has the reported shares of non-zero entries.
        about: algorithm
        study: table01
        where: {method: scotm_penalty, scaling: max}
        rules:
          - {kind: figure, metric: nonzero, each: {budget: [2, 4, 6], q: [0.1, 0.5, 0.9]}, within: 0.1}
          - {kind: order, metric: nonzero, each: {budget: [2, 4, 6]}, along: {q: [0.1, 0.5, 0.9]}}

      - name: clouds_control
        place: Table 1; Section IV-A
        says: With q near 1, the budget alone sets the number of pairs.
        about: formulation
        role: central
        study: table01
        where: {method: scotm_penalty, scaling: max, q: 0.9}
        rules:
          - {kind: figure, metric: nonzero, each: {budget: [2, 4, 6]}, within: 0.1}
        note: The paper's three values are those of full budgets.

      - name: clouds_sparser
        place: Table 1; Section IV-A
        says: SCOTM is sparser than q-DOT at the same q.
        about: algorithm
        study: table01
        where: {method: scotm_penalty, scaling: max}
        rules:
          - kind: lead
            metric: nonzero
            each: {budget: [2, 4, 6], q: [0.1, 0.5, 0.9]}
            over: [{method: q_dot, budget: null}]
            lower: true

      - name: clouds_denser
        place: Table 1; Section IV-A
        says: SCOTM is denser than sparsity-constrained OT at rho = 4 and 6.
        about: algorithm
        study: table01
        where: {method: scotm_penalty, scaling: max}
        rules:
          - kind: lead
            metric: nonzero
            each: {budget: [4, 6], q: [0.1, 0.5, 0.9]}
            over: [{method: sparsity_constrained, q: null}]

      - name: clouds_gamma
        place: Abstract; Section IV-A
        says: The number of pairs can be set without careful tuning of gamma.
        about: formulation
        study: clouds_gamma
        where: {method: scotm_penalty, scaling: max}
        rules:
          - {kind: flat, metric: nonzero, along: {gamma: [0.05, 0.1, 0.2, 0.5, 1]}, within: 2, paper: not stated}
        note: At rho = 4 and q = 0.9, over the range of gamma that the paper calls insensitive in Table 4.

  - title: Course allocation
    note: >-
      The paper's Harvard survey is not at hand. The primary reading is a set of generated rankings, which we fitted to the
      paper's values for the baseline KMB. The UMass survey is real but far less contested, so methods have little room to differ on it.
    limited_by: other data than the paper's
    claims:
      - name: clusters_subset
        place: Figure 2; Section II-D
        says: Every cluster-to-cluster matching is a many-to-many one, so the latter can only do better.
        about: formulation
        role: identity
        study: figure2
        limited_by: ""
        full_in: [smoke, quick, paper]
        paired: false
        where: {method: exact}
        rules:
          - {kind: lead, metric: preference, over: [{method: cluster_matching}], by: -1.0e-6, paper: not stated}
          - {kind: bound, metric: row_budget_excess, where: {method: cluster_matching}, at_most: 0, paper: none}
          - {kind: bound, metric: col_budget_excess, where: {method: cluster_matching}, at_most: 0, paper: none}
        proof: >-
          A cluster-to-cluster matching is a set of pairs that keeps both limits, which is all that a many-to-many matching must
          be. The best over a larger set is at least as good.
        note: Both optima are exact, on generated rankings with the sizes and limits of the paper's Figure 2.

      - name: courses_figures
        place: Table 2
        says: SCOTM reaches the reported top-1 and top-5, at 10, 20 and 40 seats.
        about: algorithm
        study: table02
        where: {method: scotm_penalty, dataset: calibrated}
        rules:
          - {kind: figure, metric: top1, each: {row_budget: [10, 20, 40]}, within: 0.1}
          - {kind: figure, metric: top5, each: {row_budget: [10, 20, 40]}, within: 0.1}

      - name: courses_quality
        place: Table 2; Section IV-B
        says: SCOTM does about as well as KMB and LBF, or better, on top-1 and top-5.
        about: algorithm
        role: central
        study: table02
        where: {method: scotm_penalty, dataset: calibrated}
        rules:
          - {kind: lead, metric: top1, each: {row_budget: [10, 20, 40]}, over: &matchers [{method: kmb}, {method: lbf}], by: -2}
          - {kind: lead, metric: top5, each: {row_budget: [10, 20, 40]}, over: *matchers, by: -2}

      - name: courses_speed
        place: Table 2; Section IV-B
        says: SCOTM is faster than KMB and LBF.
        about: speed
        study: speed_courses
        reported_in: [table02]
        smaller: &small an eighth of the paper's size or less (with no textbook LBF)
        where: {method: scotm_textbook}
        rules:
          - {kind: lead, metric: seconds, each: {row_budget: [10, 20, 40]}, over: [{method: kmb_textbook}], lower: true}
        note: &like_for_like >-
          Table 13 has the times. The primary reading is like for like: Algorithm 1 as printed, at the paper's default
          settings, against KMB, both in plain NumPy. It compares times alone, however good the plans are.

      - name: courses_speed_budget
        place: Table 2; Section II-B
        says: SCOTM's time does not grow with the budget, while that of KMB and LBF does.
        about: speed
        study: speed_courses
        reported_in: [table02]
        smaller: *small
        where: {row_budget: 40}
        rules:
          - {kind: lead, metric: seconds, where: {method: scotm_textbook}, over: [{row_budget: 10}], lower: true, times: 0.5}
          - {kind: lead, metric: seconds, where: {method: kmb_textbook}, over: [{row_budget: 10}], times: 2}
        note: *like_for_like

      - name: courses_q
        place: Table 3; Section IV-B
        says: From q = 0.9 up, q hardly matters; a small q lowers top-5.
        about: algorithm
        study: table03
        where: {method: scotm_penalty, dataset: calibrated}
        rules:
          - {kind: flat, metric: top1, along: {q: [0.9, 0.99, 0.999]}, within: 2}
          - {kind: flat, metric: top5, along: {q: [0.9, 0.99, 0.999]}, within: 2}
          - {kind: lead, metric: top5, where: {q: 0.9}, over: [{q: 0}]}

      - name: courses_gamma
        place: Table 4; Section IV-B
        says: Between 0.05 and 1, gamma hardly matters.
        about: algorithm
        study: table04
        where: {method: scotm_penalty, dataset: calibrated}
        rules:
          - {kind: flat, metric: top1, along: {gamma: [0.05, 0.1, 0.2, 0.5, 1]}, within: 2}
          - {kind: flat, metric: top5, along: {gamma: [0.05, 0.1, 0.2, 0.5, 1]}, within: 2}

      - name: courses_gamma_small
        place: Table 4; Section IV-B
        says: A very small gamma lowers top-5.
        about: algorithm
        study: table04
        where: {method: scotm_penalty, dataset: calibrated, gamma: 0.1}
        rules:
          - {kind: lead, metric: top5, over: [{gamma: 0.01}]}

      - name: courses_gamma_large
        place: Table 4; Section IV-B
        says: A very large gamma lowers top-1 and top-5.
        about: algorithm
        study: table04
        where: {method: scotm_penalty, dataset: calibrated, gamma: 0.1}
        rules:
          - {kind: lead, metric: top1, over: [{gamma: 10}]}
          - {kind: lead, metric: top5, over: [{gamma: 10}]}

      - name: courses_schedule_time
        place: Table 5; Section IV-B
        says: A larger sigma0, theta or base of epsilon tends to save time.
        about: speed
        study: schedules
        reported_in: [table05]
        where: {method: scotm_penalty, dataset: calibrated}
        rules:
          - {kind: lead, metric: seconds, pool: true, where: {sigma0: 100}, over: [{sigma0: 1}], lower: true}
          - {kind: lead, metric: seconds, pool: true, where: {theta: 2.5}, over: [{theta: 1.2}], lower: true}
          - kind: lead
            metric: seconds
            pool: true
            where: {epsilon_decay: 0.999}
            over: [{epsilon_decay: 0.8}]
            lower: true
        note: Each setting's two ends are compared, on average over the other two settings.

      - name: courses_schedule_quality
        place: Table 5; Section IV-B
        says: The penalty schedule hardly changes the matching's quality.
        about: algorithm
        study: schedules
        reported_in: [table05]
        where: {method: scotm_penalty, dataset: calibrated}
        rules:
          - kind: flat
            metric: top1
            along: &schedules {sigma0: [1, 10, 100], theta: [1.2, 2, 2.5], epsilon_decay: [0.999, 0.99, 0.9, 0.8]}
            within: 2
          - {kind: flat, metric: top5, along: *schedules, within: 2, paper: 80.3 to 81.1}

  - title: Protein networks
    note: >-
      CE-SC and CE-DM are judged, since HS-MM is a substitute. The node sets and the level-5 labels are our
      reading, and the paper does not define the cost of a pair without a sequence score.
    limited_by: our own node sets, labels and costs
    paired: false # A pair of species is the whole population, and not a sample.
    claims:
      - name: proteins_networks
        place: Table 6
        says: The five networks have the reported numbers of edges.
        about: data
        role: check of data
        study: table07
        where: {method: network_simplex, pair: CE-SC}
        limited_by: ""
        full_in: [smoke, quick, paper] # Every run counts the whole files.
        note: The reported node counts are whole proteomes, which the files do not list.
        rules:
          - kind: figure
            metric: edges
            each: {metric: [CE_edges, DM_edges, HS_edges, MM_edges, SC_edges]}
            printed: [4884, 25054, 55168, 592, 82932]
            within: 0

      - name: proteins_figures
        place: Table 7
        says: At rho = 512, SCOTM has the reported F1 on CE-SC.
        about: algorithm
        study: table07
        where: {method: scotm_penalty, pair: CE-SC}
        rules:
          - {kind: figure, metric: f1, within: 0.1}

      - name: proteins_lead
        place: Table 7; Section IV-C
        says: SCOTM's F1 is above that of every baseline by a large margin.
        about: formulation
        role: central
        study: table07
        where: {method: scotm_certified}
        rules:
          - kind: lead
            metric: f1
            each: &pairs {pair: [CE-SC, CE-DM]}
            over:
              - {method: primalign}
              - {method: netcoffee2}
              - {method: network_simplex}
              - {method: sparsity_constrained}
              - {method: q_dot}
            times: 2

      - name: proteins_baselines
        place: Table 7; Section IV-C
        says: The network simplex and sparsity-constrained OT match too few pairs, and q-DOT too many.
        about: baseline
        study: table07
        rules:
          - {kind: bound, metric: recall, where: {method: network_simplex}, each: *pairs, at_most: 5}
          - {kind: bound, metric: recall, where: {method: sparsity_constrained}, each: *pairs, at_most: 5}
          - {kind: bound, metric: recall, where: {method: q_dot}, each: *pairs, at_least: 80}

      - name: proteins_baseline_values
        place: Table 7
        says: The transport baselines have the reported precision, and q-DOT the reported recall.
        about: baseline
        role: check of data
        study: table07
        limited_by: ""
        hinges_on: the authors' node sets, labels and costs, which we lack
        rules:
          - kind: figure
            metric: precision
            each: {method: [network_simplex, sparsity_constrained, q_dot], pair: [CE-SC, CE-DM]}
            within: 0.1
          - {kind: figure, metric: recall, where: {method: q_dot}, each: *pairs, within: 0.1}
          - {kind: figure, metric: f1, each: {method: [primalign, netcoffee2], pair: [CE-SC, CE-DM]}, within: 0.1}
        note: >-
          This tests our preparation of the data. q-DOT's precision is the base rate, by which the primary labels were
          chosen, so its agreement is no independent evidence.

      - name: proteins_speed
        place: Table 8; Section IV-C
        says: >-
          SCOTM is faster than PrimAlign and NetCoffee2, and takes about as long as sparsity-constrained OT and
          q-DOT.
        about: speed
        study: table07
        reported_in: [table08]
        hinges_on: the programs of PrimAlign and NetCoffee2 that the paper timed, which we lack
        where: {method: scotm_penalty, pair: CE-SC}
        rules:
          - {kind: lead, metric: seconds, over: [{method: primalign}, {method: netcoffee2}], lower: true}
          - kind: lead
            metric: seconds
            over: [{method: sparsity_constrained}, {method: q_dot}]
            lower: true
            times: 0.2
        note: Judged on CE-SC. Being faster than "as long" is no fault.

      - name: proteins_budget
        place: Table 9; Section IV-C
        says: A larger budget raises recall, and precision falls once the budget is large.
        about: formulation
        study: table09
        where: {method: scotm_certified, pair: CE-SC, cost: sequence}
        rules:
          - {kind: order, metric: recall, along: {budget: [32, 64, 128, 256, 512, 1024]}}
          - {kind: order, metric: precision, along: {budget: [128, 256, 512, 1024]}, lower: true}
          - {kind: figure, metric: f1, each: {budget: [32, 64, 128, 256, 512, 1024]}, within: 0.1}

  - title: Object recognition
    note: The images are the paper's. It does not say how skeletons are extracted, so that step is ours.
    limited_by: our own skeletons and scale of costs
    claims:
      - name: coil_figures
        place: Table 10
        says: SCOTM recognises the reported shares of views, with 0 to 30% of the points removed.
        about: formulation
        study: table10
        where: {method: scotm_certified}
        rules:
          - {kind: figure, metric: rate, each: &removals {removal: [0, 0.1, 0.2, 0.3]}, within: 0.05}

      - name: coil_lead
        place: Table 10; Section IV-D
        says: SCOTM recognises more views than each baseline, at every share of removed points.
        about: formulation
        role: central
        study: table10
        where: {method: scotm_certified}
        rules:
          - kind: lead
            metric: rate
            each: *removals
            over: &transports [{method: network_simplex}, {method: sparsity_constrained}, {method: q_dot}]
        note: A margin's interval also shows whether a lead of the reported size is compatible with our runs.

      - name: coil_robustness
        place: Table 10; Section IV-D
        says: SCOTM loses less than the baselines when points are removed.
        about: formulation
        study: table10
        where: {method: scotm_certified, removal: 0}
        rules:
          - kind: lead
            metric: rate
            label: points lost at 30%
            minus: {removal: 0.3}
            over: *transports
            lower: true

      - name: coil_q_dot
        place: Table 10
        says: q-DOT recognises far fewer views than plain transport.
        about: baseline
        study: table10
        where: {method: network_simplex}
        rules:
          - {kind: lead, metric: rate, each: *removals, over: [{method: q_dot}], by: 20}
        note: Far fewer is more than 20 points, which is half of the difference that the paper reports.

      - name: coil_sensitivity
        place: Table 11; Section IV-D
        says: The recognition rate hardly depends on rho and gamma.
        about: formulation
        study: table11
        smaller: a subset of the queries
        where: {method: scotm_certified}
        rules:
          - {kind: flat, metric: rate, along: {budget: [4, 8, 16], gamma: [0.01, 0.02, 0.05, 0.1, 0.2]}, within: 4}

  - title: Prioritised tasks
    note: The costs are drawn by the paper's recipe. It gives no gamma or q here, so the primary reading has its usual 0.1 and 0.9.
    reduced_to: {n: [32, 64, 128]} # Algorithm 1 can take a minute a run at n = 512.
    claims:
      - name: priority_baselines
        place: Table 12; Section IV-E
        says: KMB and LBF give the prioritised tenth of the tasks close to a tenth of the pairs.
        about: baseline
        study: table12
        rules:
          - kind: bound
            metric: pppm
            each: {method: [kmb, lbf], n: [32, 128, 512]}
            at_least: 8
            at_most: 12

      - name: priority_lead
        place: Table 12; Section IV-E
        says: SCOTM gives prioritised tasks more pairs than KMB and LBF do, in the reported shares.
        about: algorithm
        study: table12
        where: {method: scotm_penalty}
        rules:
          - kind: lead
            metric: pppm
            each: &priorities {n: [32, 128, 512], h: [8, 7, 6]}
            over: &unprioritised [{method: kmb, h: null}, {method: lbf, h: null}]
          - {kind: lead, metric: psmbpp, each: *priorities, over: *unprioritised}
          - {kind: figure, metric: pppm, each: *priorities, within: 0.1}

      - name: priority_floor
        place: Table 12; Section IV-E
        says: Prioritised tasks always fill more than h / rho of their budgets.
        about: algorithm
        role: identity
        study: table12
        where: {method: scotm_penalty}
        rules:
          - {kind: bound, metric: psmbpp, where: {h: 8}, each: &sizes {n: [32, 128, 512]}, at_least: 88.9, every_run: true}
          - {kind: bound, metric: psmbpp, where: {h: 7}, each: *sizes, at_least: 77.8, every_run: true}
          - {kind: bound, metric: psmbpp, where: {h: 6}, each: *sizes, at_least: 66.7, every_run: true}
        note: Theorem III.2 gives any feasible plan at least h / rho. A run that ends short of the paper's tolerance need not keep that.

      - name: priority_rises
        place: Table 12
        says: A larger h gives the prioritised tasks a larger share of the pairs, and fills more of their budgets.
        about: algorithm
        study: table12
        where: {method: scotm_penalty}
        rules:
          - {kind: order, metric: pppm, each: *sizes, along: {h: [6, 7, 8]}}
          - {kind: order, metric: psmbpp, each: *sizes, along: {h: [6, 7, 8]}}

      - name: priority_speed
        place: Table 12; Section IV-E
        says: SCOTM is orders of magnitude faster than KMB and LBF.
        about: speed
        role: central
        study: speed_priority
        reported_in: [table12]
        smaller: sizes up to 128, where the paper goes to 512 (with no textbook LBF)
        where: {method: scotm_textbook, h: 8}
        rules:
          - {kind: lead, metric: seconds, where: {n: 128}, over: &textbook [{method: kmb_textbook}], lower: true, times: 50}
          - kind: lead
            metric: seconds
            each: {n: [32, 64]}
            over: *textbook
            lower: true
            paper: 1.0 against 1.5 at n = 32
        note: *like_for_like
