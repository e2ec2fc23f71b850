# The other readings of the paper under which claims are judged, and the negative controls.
# docs/readings.md explains the keys.
#
# A reading changes one choice of the primary one. The primary follows the paper's words, and then the fit of
# the values that the paper reports for its baselines. The list is informed by earlier runs and by trials on small
# samples. It is fixed before the run that is published, and a reading stays whatever its outcome. One that was chosen
# after its outcome had been seen has `after_the_fact`.
format: 2

choices:
  - about: how Algorithm 1 is run
    primary: >-
      The working form, which has no restart rule and runs to the paper's tolerance. At the paper's default settings that
      rule undoes the progress of most runs. The pairs are those that V and W share, since they alone keep both budgets.
    readings:
      printed_099:
        label: Algorithm 1 as printed, at base 0.99
        reason: These are the paper's default settings.
        by_method:
          scotm_penalty: {method: scotm_printed}
      printed_08:
        label: Algorithm 1 as printed, at base 0.8
        reason: Table 5 lists this base of epsilon, which solves each stage the most closely.
        by_method:
          scotm_penalty: {method: scotm_printed_08}
          scotm_textbook: {method.epsilon_decay: 0.8}
      pairs_from_v:
        label: the pairs of V (as printed, base 0.8)
        reason: The last T breaks the budgets. V keeps the rows' budgets, and V and W together keep both.
        by_method:
          scotm_penalty: {method: scotm_printed_08, method.pairs_from: V}
      pairs_from_t:
        label: the pairs of T (as printed, base 0.8)
        reason: The paper calls T's non-zero entries the matching.
        by_method:
          scotm_penalty: {method: scotm_printed_08, method.pairs_from: T}
      simplex_start:
        label: a simplex start (as printed)
        reason: Any feasible start is allowed. Ours is the north-west corner plan, and this one is plain transport's.
        by_method:
          scotm_penalty: {method: scotm_printed_08, method.start: simplex}
          scotm_printed: {method.start: simplex}
      closest_to_table01:
        label: a simplex start and the pairs of V (as printed, base 0.8)
        reason: Each of the three choices is open in the paper, or listed by it.
        after_the_fact: It came closest to Table 1 among about 45 variants of the algorithm, none of which fits Tables 1, 5 and 12 together.
        by_method:
          scotm_penalty: {method: scotm_printed_08, method.start: simplex, method.pairs_from: V}

  - about: which solver is used
    primary: The certified solver for a claim about the formulation, since it comes closest to the optimum.
    readings:
      working_form:
        label: Algorithm 1 in its working form
        reason: The paper's values come from its own algorithm, which need not reach the optimum.
        by_method:
          scotm_certified: {method: scotm_penalty}

  - about: whether a weight may be zero
    primary: Weights are positive, since the paper speaks of a measure's support points.
    readings:
      zero_weights:
        label: weights of zero
        reason: The paper's simplex admits them, and its theorem does not exclude them.
        overrides: {experiment.check: zero_weights}

  - about: the scale of the clouds' costs
    primary: Divided by the largest, under which q-DOT comes near two of its three reported values.
    readings:
      raw_costs:
        label: raw costs
        reason: The paper says squared distances, and mentions no scaling.
        overrides: {experiment.scaling: raw}

  - about: the weight of sparsity-constrained OT's regulariser
    primary: Gamma is passed to POT as it is, under which this baseline comes nearer to its reported values.
    readings:
      reg_factor_2:
        label: twice gamma passed to POT
        reason: POT halves its weight, so this gives the paper's formula.
        by_method:
          sparsity_constrained: {method.reg_factor: 2.0}

  - about: how structured OT is solved
    primary: To its optimum, since the problem is convex and the paper gives no limit on the steps.
    readings:
      mirror_prox:
        label: mirror-prox, stopped after 500 steps
        reason: It is the original's solver. Entries of at most 1e-8 count as zero.
        after_the_fact: Such a stop was among the closest to Table 1 of 60 variants, so it shows only that an early stop can explain the values.
        by_method:
          structured: {method: structured_mirror_prox}

  - about: which rankings stand in for the Harvard survey
    primary: Calibrated rankings. Their two constants are fitted to the top-1 and top-5 that the paper reports for KMB, and to nothing else.
    readings:
      contested_rankings:
        label: contested rankings (generated)
        reason: They are contested like the paper's, and nothing in them is fitted.
        overrides: {experiment.dataset: contested}
      umass_survey:
        label: the UMass survey
        reason: It is a real survey of the paper's size, although its students agree far less.
        overrides: {experiment.dataset: umass}

  - about: how KMB and LBF break ties
    primary: As our reconstructions happen to, since many matchings have the best score and the paper does not say which it took.
    readings:
      ties_against_top5:
        label: the baselines' ties broken against top-5
        reason: Of all matchings with the best score, this one is the easiest to beat.
        after_the_fact: It is one of the two extremes, and Table 2 shows both.
        by_method:
          kmb: {method: ties_against_top5}
          lbf: {method: ties_against_top5}

  - about: what level five of the Gene Ontology is
    primary: The roots are level 0 and only is_a edges count, which gives the base rate nearest to the paper's.
    readings:
      roots_at_level_1:
        label: the roots at level 1
        reason: Both ways of counting are in use.
        overrides: {experiment.root_level: 1}
      part_of_edges:
        label: part_of edges in the ontology
        reason: Many tools follow them as well as is_a.
        overrides: {experiment.part_of: true}

  - about: the cost of a pair of proteins
    primary: One less the scaled sequence score, as the paper says. All pairs without a score cost the same.
    readings:
      spread_costs:
        label: scores spread over the networks
        reason: The paper does not say what the 99.9% of pairs without a score cost.
        overrides: {experiment.cost: spread}
      ordered_ties:
        label: ties broken by the sums of scores
        reason: The pairs without a score tie, and the order of a file could break those ties in this way.
        after_the_fact: It was chosen after about a dozen ways to order or weight the proteins had been tried.
        overrides: {experiment.cost: ordered}
      degree_costs:
        label: costs that also use the degrees
        reason: Network aligners often add them, and they break the ties without any label.
        overrides: {experiment.cost: degree}

  - about: the scale of COIL-20's costs
    primary: The largest cost is 4, chosen on the database views alone.
    readings:
      scale_64:
        label: a largest cost of 64
        reason: The paper gives no scale, and the database views cannot tell 64 from 4.
        overrides: {experiment.scale: 64}
      scale_04:
        label: a largest cost of 0.4
        reason: The paper gives no scale, and this one is fitted to the baseline q-DOT alone.
        after_the_fact: Of the five scales that Table 11's gammas stand for, q-DOT comes nearest to its reported rate at this one.
        overrides: {experiment.scale: 0.4}

  - about: how skeletons are sampled
    primary: At most 64 points to a view, under which the network simplex comes near its reported rates.
    readings:
      proportional_skeletons:
        label: skeletons of proportional size
        reason: The paper mentions no cap, and whole skeletons differ in size.
        overrides: {experiment.preprocessing.sampling: proportional}

  - about: when a query is aligned
    primary: Before its points are removed, which is the order of the paper's text.
    readings:
      aligned_after_removal:
        label: alignment after the removal
        reason: A damaged query could only be aligned as it is.
        overrides: {experiment.align: after}

  - about: what ranks the views
    primary: Each method's optimised objective, as the paper says.
    readings:
      ranked_by_cost:
        label: ranking by transport cost
        reason: Libraries return the cost without the regulariser as the distance.
        overrides: {experiment.rank_by: transport_cost}

  - about: the gamma of the prioritised tasks
    primary: The paper gives none here, so it is 0.1, as in three of its four other experiments.
    readings:
      gamma_002:
        label: gamma = 0.02
        reason: Tables 4 and 11 list it.
        overrides: {experiment.gamma: 0.02}
      gamma_001:
        label: gamma = 0.01
        reason: The experiment just before this one uses it.
        overrides: {experiment.gamma: 0.01}

  - about: whose code is timed
    primary: >-
      Textbook NumPy on both sides, since the paper timed its own Python and its times for KMB are those of such code.
    readings:
      textbook_code:
        label: textbook code
        reason: A step's cost is judged on the compiled code, whose overhead is smaller. The paper's is in Python.
        by_method:
          scotm_printed: {method: scotm_textbook}
      optimised_code:
        label: optimised code on both sides
        reason: The same two algorithms, each as fast as we could make it.
        by_method:
          scotm_textbook: {method: scotm_printed}
          kmb_textbook: {method: kmb}
      optimised_working_form:
        label: the optimised working form against optimised KMB
        reason: The working form makes the tables' rows named SCOTM.
        by_method:
          scotm_textbook: {method: scotm_penalty}
          kmb_textbook: {method: kmb}
      optimised_lbf:
        label: optimised code, against LBF
        reason: The claims name LBF too, of which we have only an optimised reconstruction.
        by_method:
          scotm_textbook: {method: scotm_printed}
          kmb_textbook: {method: lbf}
      best_code:
        label: optimised code, against an exact min-cost flow
        reason: It solves the problem of KMB and LBF, and is what a practitioner would use.
        by_method:
          scotm_textbook: {method: scotm_printed}
          kmb_textbook: {method: exact}

additions:
  our_rounding:
    label: our rounding
    reason: It turns SCOTM's last T into a feasible plan. The paper has no such step.
    by_method:
      scotm_penalty: {method: scotm_rounded}

controls:
  rounding_alone:
    label: the rounding alone
    reason: One gradient step and then our rounding. What this meets says little of the stages.
    by_method:
      scotm_penalty: {method: scotm_finish}
      scotm_certified: {method: scotm_finish}
  random_pairs:
    label: random pairs
    reason: They fill the budgets and ignore the costs. What they meet says little of the method.
    by_method:
      scotm_penalty: {method: random_pairs}
      scotm_certified: {method: random_pairs}

# Where each is tried. `presets` is [paper] unless given. The first use that names a claim and a reading counts.
uses:
  # Theory. No reading can change the verdict of a statement that has a proof.
  - {claims: [theorem_priority], readings: [zero_weights], presets: [smoke, quick, paper]}
  - {claims: [degeneration], readings: [working_form, rounding_alone, random_pairs], presets: &cheap [quick, paper]}
  - {claims: [step_cost], readings: [textbook_code]}

  # Point clouds. Structured OT has the same plan at both scales.
  - claims: &clouds [clouds_simplex, clouds_baselines, clouds_figures, clouds_control, clouds_sparser, clouds_denser, clouds_gamma]
    readings: [raw_costs, reg_factor_2, printed_099, our_rounding, rounding_alone, random_pairs]
    presets: *cheap
  - {claims: *clouds, readings: [printed_08, pairs_from_v, pairs_from_t, simplex_start, closest_to_table01]}
  - {claims: [clouds_structured], readings: [mirror_prox]}
  - {claims: [algorithm_own_stop], readings: [raw_costs, simplex_start], presets: *cheap}

  # Speed.
  - claims: &speed [courses_speed, courses_speed_budget, priority_speed]
    readings: [optimised_code, optimised_working_form, optimised_lbf, best_code]
    presets: *cheap
  - {claims: [courses_speed, priority_speed], readings: [printed_08]}

  # Courses. Every data set is a substitute, so no further reading could make a failure of Table 5's claims stand.
  - claims: &courses [courses_figures, courses_quality, courses_q, "courses_gamma*"]
    readings: [umass_survey, our_rounding, rounding_alone, random_pairs]
    presets: *cheap
  - {claims: [courses_quality], readings: [ties_against_top5], presets: *cheap}
  - {claims: *courses, readings: [contested_rankings, printed_099, printed_08]}
  - {claims: [courses_figures, courses_quality], readings: [pairs_from_v, pairs_from_t, simplex_start]}
  - {claims: [courses_schedule_quality], readings: [rounding_alone], presets: *cheap}

  # Proteins. Every baseline runs again under a reading, so these are tried on a sample.
  - {claims: [proteins_lead, proteins_budget], readings: [working_form, random_pairs]}
  - {claims: [proteins_budget], readings: &proteins [roots_at_level_1, part_of_edges, spread_costs, ordered_ties, degree_costs]}
  - {claims: [proteins_lead, proteins_baselines], readings: *proteins, subset: &sample {experiment.share: "${preset.proteins.subsample}"}}
  - {claims: [proteins_lead, proteins_budget], readings: [rounding_alone], subset: *sample}

  # COIL-20. No bound lets the controls skip many views, so they get few queries.
  - {claims: [coil_figures, coil_lead, coil_robustness], readings: [working_form]}
  - {claims: [coil_sensitivity], readings: [working_form], subset: &few {experiment.queries: "${preset.coil20.checked}"}}
  - claims: [coil_sensitivity]
    readings: [scale_64, proportional_skeletons, aligned_after_removal, ranked_by_cost]
    only: &corners {budget: [4, 16], gamma: [0.01, 0.2]}
  - claims: [coil_figures, coil_lead, coil_robustness, coil_q_dot]
    readings: [scale_64, scale_04, proportional_skeletons, aligned_after_removal, ranked_by_cost]
    only: &ends {removal: [0, 0.3]}
    subset: {experiment.queries: "${preset.coil20.subset}"}
  - {claims: [coil_lead, coil_robustness], readings: [rounding_alone, random_pairs], only: *ends, subset: *few}
  - {claims: [coil_sensitivity], readings: [rounding_alone, random_pairs], only: *corners, subset: *few}

  # Prioritised tasks. As printed, Algorithm 1 takes minutes a run at n = 512.
  - {claims: &priority [priority_lead, priority_floor, priority_rises], readings: [our_rounding, rounding_alone, random_pairs], presets: *cheap}
  - {claims: *priority, readings: [gamma_002, gamma_001]}
  - claims: *priority
    readings: [printed_099, printed_08, pairs_from_v, pairs_from_t, simplex_start]
    only: {n: [32]}
