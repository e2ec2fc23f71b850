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
  reproduced: We proved it, or it holds on the paper's data at the paper's sizes.
  trend reproduced: The direction holds, but our values differ from the paper's or cannot be compared.
  inconclusive: The outcome depends on a detail that the paper omits, on our data or sizes, or on noise.
  not reproduced: It fails in every way that we tried, at least twice on the paper's data and sizes.
  refuted: We computed a counterexample.
  not testable: These runs cannot tell.

solvers:
  scotm_penalty: {called: Algorithm 1 without its restart rule, algorithm_1: true}
  scotm_rounded: {called: Algorithm 1 with our rounding, feasible: true}
  scotm_printed: {called: Algorithm 1 as printed, algorithm_1: true}
  scotm_printed_08: {called: Algorithm 1 as printed with a base of 0.8, algorithm_1: true}
  scotm_textbook: {called: Algorithm 1 as printed in plain NumPy, algorithm_1: true}
  scotm_certified: {called: our certified solver, feasible: true}

same_as: {kmb_textbook: kmb, structured_mirror_prox: structured, ties_against_top5: kmb}
primary_settings: {sparsity_constrained: {reg_factor: 1}}
reconstructions: [kmb, kmb_textbook, lbf, structured, structured_mirror_prox, primalign, netcoffee2]
substitutes:
  calibrated: a GENERATED SUBSTITUTE for the paper's survey (calibrated rankings)
  contested: a GENERATED SUBSTITUTE for the paper's survey (contested rankings)
  umass: a SUBSTITUTE for the paper's survey (UMass)
  hint: a SUBSTITUTE for the paper's networks (HINT)

metrics: # A difference is in percentage points, unless `difference_in` says otherwise.
  unsolved: {label: problems left without a plan, format: .0f}
  promises: {label: points that are guaranteed two pairs or more, format: .0f}
  broken: {label: points with fewer pairs than guaranteed, format: .0f}
  counterexamples: {label: counterexamples, format: .0f}
  objective_error: {label: error in the predicted optimum, format: .1g, worst: true}
  plan_change: {label: change in the plan, format: .1g, worst: true}
  pairs_per_point: {label: pairs per point, format: .2f}
  longest_stage: {label: steps in the longest inner loop, format: .0f, worst: true}
  own_stop: {label: runs that meet the tolerance without a restart (%), format: .0f}
  row_budget_excess: {label: pairs over a course's budget, format: .0f}
  col_budget_excess: {label: pairs over a student's budget, format: .0f}
  preference: {label: preference score, difference_in: points of score}
  residual: {label: last distance of T from its copies, format: .1g, worst: true}
  seconds_exponent: {label: power of m n that fits the times, format: .2f}
  nonzero: {label: possible pairs that are made (%)}
  top1: {label: top-1 (%)}
  top5: {label: top-5 (%)}
  seconds: {label: time in seconds, format: ",.3f", difference_in: seconds}
  edges: {label: edges, format: ",.0f"}
  recall: {label: recall (%)}
  precision: {label: precision (%)}
  f1: {label: F1 (%)}
  rate: {label: images recognised (%), units: experiments.coil20.picks.rates_by_object}
  pppm: {label: prioritised tasks' share of the pairs (%)}
  psmbpp: {label: prioritised tasks' budgets that are filled (%)}

topics:
  - title: Theory
    note: >-
      These are the paper's theorems and its remarks on the algorithm. Where a statement has a short proof, we give that
      proof, and our runs only check our code against it. The two sets have m and n points, and rho is a point's budget.
    full_in: [quick, paper]
    claims:
      - name: theorem_nonempty
        title: A plan exists
        place: Theorem III.1
        says: >-
          A plan within the budgets exists if no point weighs more than the rho - 1 lightest points on the other side
          together.
        about: formulation
        study: theory
        where: {method: scotm_certified, check: guarantees, budgets: shared}
        rules:
          - {kind: bound, metric: unsolved, each: {gamma: [0, 0.1]}, at_most: 0, paper: "0"}
        proof: >-
          Lay the rows' weights end to end along a line, and the columns' weights along the same line. Give each pair the
          length that its row and its column share there. This plan meets both marginals. If a row overlaps k columns, then
          all but the first and the last lie inside it, and it takes a positive part of those two. So for k > 1 it weighs more
          than the k - 2 lightest columns together, and the condition gives k - 2 < rho - 1, which is k ≤ rho. The same
          holds for the columns.
        asides:
          - says: We tried {cases} random problems with uneven weights, at the least budgets that the theorem allows.

      - name: theorem_priority
        title: Heavier points get more partners
        place: Theorem III.2
        says: >-
          If all weights are positive, a point that weighs as much as the h heaviest points on the other side together has at
          least h partners.
        about: formulation
        study: theory
        where: {method: scotm_certified, check: guarantees, budgets: shared}
        rules:
          - {kind: bound, metric: broken, each: {gamma: [0, 0.1]}, at_most: 0, paper: "0"}
          - {kind: bound, metric: promises, where: {gamma: 0}, at_least: 1, paper: not stated}
        proof: >-
          No pair carries more than the weight of either of its points. A point with fewer than h pairs therefore sends at most
          the sum of the h - 1 heaviest weights on the other side. As weights are positive, that is less than the sum of the h
          heaviest, and so less than its own weight.
        note: >-
          The theorem does not say that the weights are positive. We take that to be meant, and also test the theorem as it is
          worded.
        asides:
          - where: {check: zero_weights}
            says: If one side has the weights (1, 0, 0), the theorem as worded promises {promised} pairs, but the only plan has {pairs}.

      - name: example_conditions
        title: The example meets the conditions
        place: Example III.3
        says: >-
          With the weights that the paper's example gives to prioritised points, n ≤ m h is enough to meet the conditions
          under which a plan is sure to exist.
        about: formulation
        study: theory
        where: {method: scotm_certified, check: example}
        rules:
          - {kind: counterexample, paper: "0"}
        note: We check the conditions in exact fractions, at the settings of the paper's Table 12 and at n = 100.
        asides:
          - says: >-
              Of the {cases} settings that we checked, {counterexamples} miss a condition. At m = n = {n} and h = {h}, a column weighs
              {heaviest:.4f}, which is more than the {lightest:.4f} of the four lightest rows together. The conditions are only
              sufficient, and that problem has a plan all the same.

      - name: remark_l1
        title: An l1 penalty changes nothing
        place: Section III-A, remark
        says: An l1 penalty of weight lambda only adds lambda to the optimum, and does not change the best plan.
        about: formulation
        role: identity
        study: theory
        where: {method: scotm_certified, check: l1_norm}
        rules:
          - {kind: bound, metric: objective_error, at_most: 1.0e-6, paper: "0"}
          - {kind: bound, metric: plan_change, at_most: 1.0e-6, paper: "0"}
        proof: A plan has no negative entry, and its entries sum to 1. So its l1 norm is 1, and the penalty is the constant lambda.

      - name: degeneration
        title: The entropy term fills the budgets
        place: Section III-A
        says: Without the entropy term the matching is nearly one-to-one, and with it the budgets are nearly filled.
        about: formulation
        study: theory
        where: {method: scotm_certified, check: degeneration}
        rules:
          - {kind: bound, metric: pairs_per_point, where: {gamma: 0}, at_most: 1.2, paper: nearly 1}
          - {kind: bound, metric: pairs_per_point, where: {gamma: 0.1}, at_least: 3.2, paper: nearly 4}
        note: We use two sets of equal size, with equal weights and budgets of 4. The entropy term is absent at gamma = 0.

      - name: remark_own_budgets
        title: Each point can have its own budget
        place: Section III-B, remark
        says: The algorithm and the first two theorems still work if each point has a budget of its own.
        about: formulation
        study: theory
        where: {method: scotm_certified, check: guarantees, budgets: per_point}
        rules:
          - {kind: bound, metric: unsolved, at_most: 0, paper: "0"}
          - {kind: bound, metric: broken, at_most: 0, paper: "0"}
        proof: >-
          The proofs of the first two theorems look at one point at a time, so each point may have its own budget. In Algorithm 1
          the budgets enter only through V and W, which keep the largest entries of each row and column apart from all others.
        asides:
          - says: We tried {cases} random problems, with each point at the least budget that its condition allows.

      - name: step_cost
        title: The cost of one step
        place: Section III-B
        says: One step of the algorithm's inner loop takes O(m n log max(m, n)) time.
        about: speed
        study: theory
        where: {method: scotm_printed, check: step_cost}
        rules:
          - {kind: bound, metric: seconds_exponent, at_most: 1.25, paper: "1"}
        note: >-
          We time a step at three sizes that span a factor of 16 in m n, divide by log n, and fit a power of m n. The claim
          means a power of 1, and a cubic method would have 1.5, so we put the limit halfway between them.

      - name: algorithm_own_stop
        title: The algorithm converges at its defaults
        place: Section IV
        says: At its default settings, the paper's algorithm improves its plan until it meets the stopping tolerance.
        about: algorithm
        study: table01
        where: {method: scotm_printed, scaling: max}
        rules:
          - {kind: bound, metric: own_stop, pool: true, at_least: 80, paper: all of them}
        note: >-
          We use the runs on the point clouds. A restart resets all four matrices to the starting plan, which meets the
          tolerance at once, so a run with a restart does not count. The claim is about the default settings, so no reading
          changes them.
        beside:
          the restart rule left out: {method: scotm_penalty}
          the base of epsilon lowered to 0.8: {method: scotm_printed_08}

      - name: convergence_finite
        title: Each inner loop ends
        place: Theorem III.5, part 1
        says: Each inner loop of the algorithm ends after finitely many steps.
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
        note: In our runs, each inner loop must end by its own test before it reaches 10,000 steps.
        asides: &restart
          - says: >-
              We count the {unrestarted} of our {cases} problems in which the algorithm never restarted. A restart makes T and its
              copies agree at once, which shows nothing.

      - name: convergence_limit
        title: A limit point exists
        place: Theorem III.5, part 2
        says: The plans that the algorithm produces have a limit point.
        about: algorithm
        study: theory
        proof: >-
          The entries of T, U, V and W all lie between 0 and the total weight, and a bounded sequence of matrices has a
          convergent subsequence.

      - name: convergence_agreement
        title: The four matrices agree in the limit
        place: Theorem III.5, part 3
        says: In the limit, the algorithm's plan T equals its three copies U, V and W.
        about: algorithm
        role: identity
        study: theory
        where: *convergence
        rules:
          - {kind: bound, metric: residual, at_most: 1.0e-4, paper: "0"}
        proof: >-
          After the restart rule, J is at most G at the feasible start after the first step of each inner loop, and the later steps
          only lower it. G is bounded below, so sigma times the squared distances of T from U, V and W is bounded. Sigma grows
          without bound, so those distances tend to zero.
        note: Our runs must meet the paper's tolerance within 60 outer iterations.
        asides: *restart

      - name: convergence_first_order
        title: The limit is first-order optimal
        place: Theorem III.5, part 3
        says: The paper's algorithm converges to a solution that meets its first-order condition for optimality.
        about: algorithm
        role: central
        study: theory
        where: {method: scotm_printed, check: first_order}
        rules:
          - {kind: counterexample, paper: "0"}
        note: >-
          The condition is the paper's Definition III.4. It asks that the objective have no downward slope towards any other
          feasible plan, which for a convex objective is more than even the best plan need give. The article proves a weaker statement. If the inner
          loops are solved accurately enough, each limit point is the best of the plans that use the same pairs.
        asides:
          - says: >-
              Our counterexample has three points on each side, no costs and budgets of 2. From every feasible plan, the
              objective has a slope of {slope_bound:.3f} or less towards some one-to-one matching, where the condition needs 0 or
              more. At the algorithm's last plan that slope is {slope:.3f}.

  - title: Point clouds
    full_in: [quick, paper]
    note: >-
      The paper matches two random clouds of 30 points in the plane, and counts how many of the 900 possible pairs each method
      makes. We draw the clouds by its recipe. It does not say whether it scales the costs. We divide them by the largest,
      because our baselines then come closer to its values.
    claims:
      - name: clouds_simplex
        title: Plain transport is the sparsest
        place: Table 1
        says: Plain optimal transport, solved by the network simplex method, makes the fewest pairs possible.
        about: baseline
        role: identity
        study: table01
        where: {method: network_simplex, scaling: max}
        rules:
          - {kind: figure, metric: nonzero, within: 0.1}

      - name: clouds_baselines
        title: The baselines grow denser with q and the budget
        place: Table 1; Section IV-A
        says: >-
          q-DOT makes more pairs as q rises, and sparsity-constrained transport as its budget rises, in the reported numbers.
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
        title: Structured transport grows sparser
        place: Table 1; Section IV-A
        says: Structured transport makes fewer pairs when the clouds are divided into more regions.
        about: baseline
        study: table01
        where: {method: structured, scaling: max}
        rules:
          - {kind: order, metric: nonzero, along: {clusters: [2, 4, 6, 8]}, lower: true}
          - {kind: figure, metric: nonzero, each: {clusters: [2, 4, 6, 8]}, within: 0.1}

      - name: clouds_figures
        title: SCOTM makes the reported numbers of pairs
        place: Table 1
        says: SCOTM makes more pairs as q rises, in the reported numbers.
        about: algorithm
        study: table01
        where: {method: scotm_penalty, scaling: max}
        rules:
          - {kind: figure, metric: nonzero, each: {budget: [2, 4, 6], q: [0.1, 0.5, 0.9]}, within: 0.1}
          - {kind: order, metric: nonzero, each: {budget: [2, 4, 6]}, along: {q: [0.1, 0.5, 0.9]}}

      - name: clouds_control
        title: The budget sets the number of pairs
        place: Table 1; Section IV-A
        says: At the recommended settings, the limit on each point's partners alone decides how many pairs SCOTM makes.
        about: formulation
        role: central
        study: table01
        where: {method: scotm_penalty, scaling: max, q: 0.9}
        rules:
          - {kind: figure, metric: nonzero, each: {budget: [2, 4, 6]}, within: 0.1}
        note: >-
          The paper recommends a q close to 1, and we use 0.9. Its three values are what one gets if every budget is filled.

      - name: clouds_sparser
        title: SCOTM is sparser than q-DOT
        place: Table 1; Section IV-A
        says: SCOTM makes fewer pairs than q-DOT at the same q.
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
        title: SCOTM is denser than sparsity-constrained transport
        place: Table 1; Section IV-A
        says: At budgets of 4 and 6, SCOTM makes more pairs than sparsity-constrained transport.
        about: algorithm
        study: table01
        where: {method: scotm_penalty, scaling: max}
        rules:
          - kind: lead
            metric: nonzero
            each: {budget: [4, 6], q: [0.1, 0.5, 0.9]}
            over: [{method: sparsity_constrained, q: null}]

      - name: clouds_gamma
        title: Gamma needs no tuning
        place: Abstract; Section IV-A
        says: The number of pairs can be set without careful tuning of gamma, the weight of the entropy term.
        about: formulation
        study: clouds_gamma
        where: {method: scotm_penalty, scaling: max}
        rules:
          - {kind: flat, metric: nonzero, along: {gamma: [0.05, 0.1, 0.2, 0.5, 1]}, within: 2, paper: not stated}
        note: >-
          We use a budget of 4 and q = 0.9, over the range in which the paper's Table 4 finds that gamma does not matter.

  - title: Course allocation
    note: >-
      Students rank courses, and each course has a limited number of seats. Top-1 is the share of students who get their
      favourite course, and top-5 is the share who get at least one of their five favourites. We could not obtain the paper's
      survey of Harvard students, so we generate rankings on which the baseline KMB scores about as it does in the paper. We
      also try a real survey from UMass, but its students rarely compete for a course, so the methods have little room to
      differ.
    limited_by: We use other data than the paper's.
    claims:
      - name: clusters_subset
        title: Many-to-many beats matching clusters
        place: Figure 2; Section II-D
        says: Matching whole clusters to each other is a special case of many-to-many matching, so it can never do better.
        about: formulation
        role: identity
        study: figure2
        limited_by: ""
        full_in: [smoke, quick, paper]
        paired: false
        where: {method: exact}
        rules:
          - {kind: lead, metric: preference, over: [{method: cluster_matching}], by: -1.0e-6, paper: not stated}
          - {kind: bound, metric: row_budget_excess, where: {method: cluster_matching}, at_most: 0, paper: "0"}
          - {kind: bound, metric: col_budget_excess, where: {method: cluster_matching}, at_most: 0, paper: "0"}
        proof: >-
          A cluster-to-cluster matching is a set of pairs that keeps both limits, which is all that a many-to-many matching must
          be. The best over a larger set is at least as good.
        note: We compute both optima exactly, on generated rankings with the sizes and limits of the paper's Figure 2.

      - name: courses_figures
        title: The reported top-1 and top-5
        place: Table 2
        says: SCOTM reaches the reported top-1 and top-5 with 10, 20 and 40 seats per course.
        about: algorithm
        study: table02
        where: {method: scotm_penalty, dataset: calibrated}
        rules:
          - {kind: figure, metric: top1, each: {row_budget: [10, 20, 40]}, within: 0.1}
          - {kind: figure, metric: top5, each: {row_budget: [10, 20, 40]}, within: 0.1}

      - name: courses_quality
        title: As good as KMB and LBF
        place: Table 2; Section IV-B
        says: >-
          SCOTM gives students their favourite courses about as often as two established matching methods do, or more often.
        about: algorithm
        role: central
        study: table02
        where: {method: scotm_penalty, dataset: calibrated}
        rules:
          - {kind: lead, metric: top1, each: {row_budget: [10, 20, 40]}, over: &matchers [{method: kmb}, {method: lbf}], by: -2}
          - {kind: lead, metric: top5, each: {row_budget: [10, 20, 40]}, over: *matchers, by: -2}
        note: The two methods are KMB and LBF. We take "about as often" to mean less than 2 percentage points behind.

      - name: courses_speed
        title: Faster than KMB and LBF
        place: Table 2; Section IV-B
        says: SCOTM allocates the courses faster than KMB and LBF.
        about: speed
        study: speed_courses
        reported_in: [table02]
        smaller: &small Our problems are at most an eighth of the paper's size, and we have no plain NumPy version of LBF.
        where: {method: scotm_textbook}
        rules:
          - {kind: lead, metric: seconds, each: {row_budget: [10, 20, 40]}, over: [{method: kmb_textbook}], lower: true}
        note: &like_for_like >-
          Our primary reading compares like with like. It times Algorithm 1 as printed, at the paper's default settings,
          against KMB, with both written in plain NumPy. Only the times are compared, and not how good the plans are.

      - name: courses_speed_budget
        title: The time does not grow with the seats
        place: Table 2; Section II-B
        says: SCOTM takes no longer when the courses have more seats, while KMB and LBF do.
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
        title: A large q hardly matters
        place: Table 3; Section IV-B
        says: Any q of 0.9 or more gives about the same result, and a small q lowers top-5.
        about: algorithm
        study: table03
        where: {method: scotm_penalty, dataset: calibrated}
        rules:
          - {kind: flat, metric: top1, along: {q: [0.9, 0.99, 0.999]}, within: 2}
          - {kind: flat, metric: top5, along: {q: [0.9, 0.99, 0.999]}, within: 2}
          - {kind: lead, metric: top5, where: {q: 0.9}, over: [{q: 0}]}

      - name: courses_gamma
        title: A moderate gamma hardly matters
        place: Table 4; Section IV-B
        says: Any gamma between 0.05 and 1 gives about the same result.
        about: algorithm
        study: table04
        where: {method: scotm_penalty, dataset: calibrated}
        rules:
          - {kind: flat, metric: top1, along: {gamma: [0.05, 0.1, 0.2, 0.5, 1]}, within: 2}
          - {kind: flat, metric: top5, along: {gamma: [0.05, 0.1, 0.2, 0.5, 1]}, within: 2}

      - name: courses_gamma_small
        title: A very small gamma does harm
        place: Table 4; Section IV-B
        says: A very small gamma lowers top-5.
        about: algorithm
        study: table04
        where: {method: scotm_penalty, dataset: calibrated, gamma: 0.1}
        rules:
          - {kind: lead, metric: top5, over: [{gamma: 0.01}]}

      - name: courses_gamma_large
        title: A very large gamma does harm
        place: Table 4; Section IV-B
        says: A very large gamma lowers top-1 and top-5.
        about: algorithm
        study: table04
        where: {method: scotm_penalty, dataset: calibrated, gamma: 0.1}
        rules:
          - {kind: lead, metric: top1, over: [{gamma: 10}]}
          - {kind: lead, metric: top5, over: [{gamma: 10}]}

      - name: courses_schedule_time
        title: Faster schedules save time
        place: Table 5; Section IV-B
        says: >-
          The algorithm tends to finish sooner if its penalty starts higher (sigma0), if the penalty grows faster (theta), or
          if its inner tolerance shrinks more slowly (a larger base of epsilon).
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
        note: For each of the three settings we compare its two extreme values, on average over the other two settings.

      - name: courses_schedule_quality
        title: The schedule hardly changes the result
        place: Table 5; Section IV-B
        says: How the algorithm's penalty and inner tolerance are scheduled hardly changes the quality of the matching.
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
      Each method matches the proteins of two species, and a pair is true if the two share a known function. Recall is the
      share of true pairs that are found, precision is the share of found pairs that are true, and F1 is their harmonic mean.
      We judge worm against yeast (CE-SC) and worm against fly (CE-DM), since we have only a substitute for the paper's third
      pair of species. We had to choose which proteins take part and which functions count. The paper also does not say what a
      pair costs if it has no similarity score, and 99.9% of the pairs have none.
    limited_by: We had to choose the proteins, the true pairs and the costs ourselves.
    paired: false # A pair of species is the whole population, and not a sample.
    claims:
      - name: proteins_networks
        title: The networks have the reported sizes
        place: Table 6
        says: The five protein networks have the reported numbers of edges.
        about: data
        role: check of data
        study: table07
        where: {method: network_simplex, pair: CE-SC}
        limited_by: ""
        full_in: [smoke, quick, paper] # Every run counts the whole files.
        note: >-
          We cannot check the numbers of proteins. The paper counts all of a species' proteins, and the files do not list
          them.
        rules:
          - kind: figure
            metric: edges
            each: {metric: [CE_edges, DM_edges, HS_edges, MM_edges, SC_edges]}
            printed: [4884, 25054, 55168, 592, 82932]
            within: 0

      - name: proteins_figures
        title: The reported F1
        place: Table 7
        says: With a budget of 512, SCOTM reaches the reported F1 on worm against yeast.
        about: algorithm
        study: table07
        where: {method: scotm_penalty, pair: CE-SC}
        rules:
          - {kind: figure, metric: f1, within: 0.1}

      - name: proteins_lead
        title: Far ahead of every baseline
        place: Table 7; Section IV-C
        says: SCOTM matches the proteins of two species far more accurately than every rival method.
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
        note: Accuracy is measured by F1. The paper says "by a large margin", which we take to mean twice as much.

      - name: proteins_baselines
        title: The baselines make too few or too many pairs
        place: Table 7; Section IV-C
        says: Plain and sparsity-constrained transport match too few pairs of proteins, and q-DOT matches too many.
        about: baseline
        study: table07
        rules:
          - {kind: bound, metric: recall, where: {method: network_simplex}, each: *pairs, at_most: 5}
          - {kind: bound, metric: recall, where: {method: sparsity_constrained}, each: *pairs, at_most: 5}
          - {kind: bound, metric: recall, where: {method: q_dot}, each: *pairs, at_least: 80}

      - name: proteins_baseline_values
        title: The baselines' reported values
        place: Table 7
        says: On the proteins, the baselines have the precision, recall or F1 that the paper reports.
        about: baseline
        role: check of data
        study: table07
        limited_by: ""
        hinges_on: the authors' choice of proteins, true pairs and costs, which we lack
        rules:
          - kind: figure
            metric: precision
            each: {method: [network_simplex, sparsity_constrained, q_dot], pair: [CE-SC, CE-DM]}
            within: 0.1
          - {kind: figure, metric: recall, where: {method: q_dot}, each: *pairs, within: 0.1}
          - {kind: figure, metric: f1, each: {method: [primalign, netcoffee2], pair: [CE-SC, CE-DM]}, within: 0.1}
        note: >-
          This claim tests how we prepared the data. q-DOT matches nearly every pair, so its precision is the share of all
          pairs that are true. We chose our definition of a true pair to fit that share, so agreement there is no independent
          evidence.

      - name: proteins_speed
        title: As fast as the baselines
        place: Table 8; Section IV-C
        says: >-
          SCOTM is faster than PrimAlign and NetCoffee2, and takes about as long as sparsity-constrained transport and q-DOT.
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
        note: We judge this on worm against yeast. "About as long" allows five times as long, and any shorter time.

      - name: proteins_budget
        title: A larger budget trades precision for recall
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
    note: >-
      Each image of an object is reduced to a skeleton of points. A method recognises the object by finding the stored image
      whose skeleton is cheapest to match, also after some of the points are removed. We use the paper's images, the COIL-20
      collection. The paper does not say how it extracts the skeletons, so that step is ours.
    limited_by: We had to choose how to extract the skeletons and how to scale the costs.
    claims:
      - name: coil_figures
        title: The reported recognition rates
        place: Table 10
        says: SCOTM recognises the reported shares of the images, with 0 to 30% of their points removed.
        about: formulation
        study: table10
        where: {method: scotm_certified}
        rules:
          - {kind: figure, metric: rate, each: &removals {removal: [0, 0.1, 0.2, 0.3]}, within: 0.05}

      - name: coil_lead
        title: Ahead of every baseline
        place: Table 10; Section IV-D
        says: >-
          SCOTM recognises objects in more images than every rival method, whether or not part of each image's points is
          removed.
        about: formulation
        role: central
        study: table10
        where: {method: scotm_certified}
        rules:
          - kind: lead
            metric: rate
            each: *removals
            over: &transports [{method: network_simplex}, {method: sparsity_constrained}, {method: q_dot}]
        note: >-
          The interval around each margin also shows whether our runs are compatible with a lead as large as the paper's.

      - name: coil_robustness
        title: More robust than the baselines
        place: Table 10; Section IV-D
        says: When points are removed, SCOTM's recognition rate falls less than those of the baselines.
        about: formulation
        study: table10
        where: {method: scotm_certified, removal: 0}
        rules:
          - kind: lead
            metric: rate
            label: fall in the rate when 30% of the points are removed (percentage points)
            minus: {removal: 0.3}
            over: *transports
            lower: true

      - name: coil_q_dot
        title: q-DOT is far behind
        place: Table 10
        says: q-DOT recognises far fewer images than plain optimal transport.
        about: baseline
        study: table10
        where: {method: network_simplex}
        rules:
          - {kind: lead, metric: rate, each: *removals, over: [{method: q_dot}], by: 20}
        note: >-
          We take "far fewer" to mean more than 20 percentage points, which is half of the difference that the paper reports.

      - name: coil_sensitivity
        title: The budget and gamma hardly matter
        place: Table 11; Section IV-D
        says: SCOTM's recognition rate hardly depends on the budget and on gamma.
        about: formulation
        study: table11
        smaller: We use only a sample of the images.
        where: {method: scotm_certified}
        rules:
          - {kind: flat, metric: rate, along: {budget: [4, 8, 16], gamma: [0.01, 0.02, 0.05, 0.1, 0.2]}, within: 4}

  - title: Prioritised tasks
    note: >-
      Tasks are assigned to agents at random costs, and a tenth of the tasks have priority. SCOTM gives those tasks more
      weight, so that each should get at least h agents out of its budget of 9. We draw the costs by the paper's recipe. It
      gives no gamma or q for this experiment, so we use its usual 0.1 and 0.9.
    reduced_to: {n: [32, 64, 128]} # Algorithm 1 can take a minute a run at n = 512.
    claims:
      - name: priority_baselines
        title: The baselines ignore priorities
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
        title: SCOTM favours prioritised tasks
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
        title: Prioritised tasks get at least h agents
        place: Table 12; Section IV-E
        says: SCOTM always fills more than h / 9 of the prioritised tasks' budgets.
        about: algorithm
        role: identity
        study: table12
        where: {method: scotm_penalty}
        rules:
          - {kind: bound, metric: psmbpp, where: {h: 8}, each: &sizes {n: [32, 128, 512]}, at_least: 88.9, every_run: true}
          - {kind: bound, metric: psmbpp, where: {h: 7}, each: *sizes, at_least: 77.8, every_run: true}
          - {kind: bound, metric: psmbpp, where: {h: 6}, each: *sizes, at_least: 66.7, every_run: true}
        note: >-
          The paper's Theorem III.2 guarantees at least h / 9 for any feasible plan. A run that ends short of the paper's
          tolerance need not keep that guarantee.

      - name: priority_rises
        title: A larger h favours them more
        place: Table 12
        says: A larger h gives the prioritised tasks a larger share of the pairs, and fills more of their budgets.
        about: algorithm
        study: table12
        where: {method: scotm_penalty}
        rules:
          - {kind: order, metric: pppm, each: *sizes, along: {h: [6, 7, 8]}}
          - {kind: order, metric: psmbpp, each: *sizes, along: {h: [6, 7, 8]}}

      - name: priority_speed
        title: Orders of magnitude faster
        place: Table 12; Section IV-E
        says: SCOTM assigns tasks to agents orders of magnitude faster than two established matching methods.
        about: speed
        role: central
        study: speed_priority
        reported_in: [table12]
        smaller: We go up to 128 tasks where the paper goes to 512, and we have no plain NumPy version of LBF.
        where: {method: scotm_textbook, h: 8}
        rules:
          - {kind: lead, metric: seconds, where: {n: 128}, over: &textbook [{method: kmb_textbook}], lower: true, times: 50}
          - kind: lead
            metric: seconds
            each: {n: [32, 64]}
            over: *textbook
            lower: true
        note: *like_for_like
