# The other readings of the paper under which claims are judged, and the negative controls.
# docs/readings.md explains the keys.
#
# A reading changes one choice of the primary one. The primary follows the paper's words, and then the fit of
# the values that the paper reports for its baselines. The list is informed by an earlier run and by trials on small
# samples. It is fixed before the run that is published, and a reading stays whatever its outcome.
format: 1

choices:
  - about: how Algorithm 1 is run
    primary: >-
      The working form. It departs from the printed one, but alone ends with a plan in the paper's feasible set,
      from which the paper reads its pairs, and alone runs at every size.
    readings:
      printed_099:
        label: Algorithm 1 as printed, at base 0.99
        reason: These are the paper's default settings.
        by_method:
          scotm_penalty: {method: scotm_printed}
          scotm_printed_08: {method: scotm_printed}
      printed_08:
        label: Algorithm 1 as printed, at base 0.8
        reason: Table 5 lists this base of epsilon, which solves each stage the most closely.
        by_method:
          scotm_penalty: {method: scotm_printed_08}
          scotm_printed: {method: scotm_printed_08}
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
          scotm_printed_08: {method.start: simplex}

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
    primary: Twice gamma is passed to POT, which halves it. That gives the paper's formula.
    readings:
      reg_factor_1:
        label: gamma passed to POT as it is
        reason: A caller of POT would write this.
        by_method:
          sparsity_constrained: {method.reg_factor: 1.0}

  - about: which rankings stand in for the Harvard survey
    primary: The UMass survey, since the paper's data is a real survey of that size.
    readings:
      contested_rankings:
        label: contested rankings (generated)
        reason: The UMass students agree far less than the paper's, whose top-1 is at most 49%.
        overrides: {experiment.dataset: contested}
      calibrated_rankings:
        label: calibrated rankings (generated)
        reason: Their two constants are fitted to the top-1 and top-5 that the paper reports for KMB, and to nothing else.
        overrides: {experiment.dataset: calibrated}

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
        reason: An earlier Table 11 showed that q-DOT comes near its reported rate there. It is fitted to that baseline alone.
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

controls:
  rounding_alone:
    label: the rounding alone
    reason: One gradient step and then the working form's rounding. What this meets says little of the stages.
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
  # Theory. The checks of convergence read Algorithm 1's stages, which the controls lack.
  - {claims: [theorem_priority], readings: [zero_weights], presets: [smoke, quick, paper]}
  - {claims: [degeneration], readings: [working_form, rounding_alone, random_pairs], presets: &cheap [quick, paper]}
  - {claims: ["theorem_*", remark_own_budgets], readings: [rounding_alone, random_pairs], presets: *cheap}
  - {claims: [remark_l1], readings: [rounding_alone], presets: *cheap}
  - {claims: ["theorem_*", remark_l1], readings: [working_form]}
  - {claims: [remark_own_budgets], readings: [printed_099, printed_08]}
  - {claims: [convergence_finite, convergence_limit, convergence_agreement], readings: [printed_099, simplex_start]}
  - {claims: [step_cost], readings: [textbook_code]}

  # Point clouds. Structured OT has the same plan at both scales.
  - claims: &clouds [clouds_simplex, clouds_baselines, clouds_figures, clouds_control, clouds_sparser, clouds_denser, clouds_gamma]
    readings: [raw_costs, reg_factor_1, printed_099, rounding_alone, random_pairs]
    presets: *cheap
  - {claims: *clouds, readings: [printed_08, pairs_from_v, pairs_from_t, simplex_start]}
  - {claims: [algorithm_own_stop], readings: [raw_costs], presets: *cheap}
  - {claims: [algorithm_own_stop], readings: [printed_08, simplex_start]}

  # Speed.
  - claims: &speed [courses_speed, courses_speed_budget, priority_speed]
    readings: [optimised_code, optimised_working_form, optimised_lbf, best_code]
    presets: *cheap
  - {claims: [courses_speed, priority_speed], readings: [printed_08]}

  # Courses. Table 5 varies the base itself, and as printed its slowest schedules would take hours.
  - claims: &courses [courses_figures, courses_quality, courses_q, "courses_gamma*"]
    readings: [contested_rankings, calibrated_rankings, rounding_alone, random_pairs]
    presets: *cheap
  - {claims: *courses, readings: [printed_099, printed_08]}
  - {claims: [courses_figures, courses_quality], readings: [pairs_from_v, pairs_from_t, simplex_start]}
  - claims: ["courses_schedule_*"]
    readings: [contested_rankings, calibrated_rankings]
    subset:
      experiment.courses: "${preset.table05.sample.courses}"
      experiment.students: "${preset.table05.sample.students}"
  - {claims: [courses_schedule_quality], readings: [rounding_alone], presets: *cheap}

  # Proteins. Every baseline runs again under a reading, so these are tried on a sample.
  - {claims: [proteins_lead, proteins_budget], readings: [working_form, random_pairs]}
  - {claims: [proteins_budget], readings: &proteins [roots_at_level_1, part_of_edges, spread_costs, degree_costs]}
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
  - {claims: &priority [priority_lead, priority_floor, priority_rises], readings: [rounding_alone, random_pairs], presets: *cheap}
  - {claims: *priority, readings: [gamma_002, gamma_001]}
  - claims: *priority
    readings: [printed_099, printed_08, pairs_from_v, pairs_from_t, simplex_start]
    only: {n: [32]}
