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
      We leave out the restart rule and run to the paper's tolerance, because at the paper's default settings that rule undoes
      the progress of most runs. We take the pairs that the matrices V and W have in common, since only those keep both
      budgets.
    readings:
      printed_099:
        label: the algorithm as printed
        reason: It keeps the restart rule, and uses the paper's default settings.
        by_method:
          scotm_penalty: {method: scotm_printed}
      printed_08:
        label: the algorithm as printed, at base 0.8
        reason: >-
          The paper's Table 5 lists this base of epsilon. It makes the inner loops the most accurate.
        by_method:
          scotm_penalty: {method: scotm_printed_08}
          scotm_textbook: {method.epsilon_decay: 0.8}
      pairs_from_v:
        label: the pairs of V (as printed, base 0.8)
        reason: >-
          The paper does not say what to do when the last T breaks the budgets. V is its copy that keeps the rows' budgets.
        by_method:
          scotm_penalty: {method: scotm_printed_08, method.pairs_from: V}
      pairs_from_t:
        label: the pairs of T (as printed, base 0.8)
        reason: The paper calls the non-zero entries of T the matching, although they break the budgets in our runs.
        by_method:
          scotm_penalty: {method: scotm_printed_08, method.pairs_from: T}
      simplex_start:
        label: a start from plain transport (as printed)
        reason: >-
          The paper allows any feasible starting plan. We otherwise use the north-west corner plan, which ignores the costs.
        by_method:
          scotm_penalty: {method: scotm_printed_08, method.start: simplex}
          scotm_printed: {method.start: simplex}
      closest_to_table01:
        label: the pairs of V and a start from plain transport (as printed, base 0.8)
        reason: The paper lists each of these three choices, or leaves it open.
        after_the_fact: >-
          Of about 45 variants of the algorithm that we tried, this one came closest to the paper's Table 1. None of them fits
          its Tables 1, 5 and 12 together.
        by_method:
          scotm_penalty: {method: scotm_printed_08, method.start: simplex, method.pairs_from: V}

  - about: which solver is used
    primary: >-
      For a claim about the optimisation problem itself we use our certified solver, since it comes closest to the optimum.
    readings:
      working_form:
        label: the paper's algorithm in place of our solver
        reason: >-
          The paper's values come from its own algorithm, which need not reach the optimum. We run it without its restart
          rule.
        by_method:
          scotm_certified: {method: scotm_penalty}

  - about: whether a weight may be zero
    primary: We take all weights to be positive, since the paper calls the points the support of a measure.
    readings:
      zero_weights:
        label: weights of zero
        reason: The paper's definition of the weights allows zeros, and its theorem does not exclude them.
        overrides: {experiment.check: zero_weights}

  - about: the scale of the clouds' costs
    primary: We divide the costs by the largest, because q-DOT then comes near two of its three reported values.
    readings:
      raw_costs:
        label: unscaled costs
        reason: The paper says that the costs are squared distances, and mentions no scaling.
        overrides: {experiment.scaling: raw}

  - about: the weight of the regulariser in sparsity-constrained transport
    primary: We pass gamma unchanged to the POT library, because this baseline then comes nearer to its reported values.
    readings:
      reg_factor_2:
        label: twice the weight in sparsity-constrained transport
        reason: POT halves the weight that it is given, so passing twice gamma gives the formula in the paper.
        by_method:
          sparsity_constrained: {method.reg_factor: 2.0}

  - about: how structured transport is solved
    primary: We solve it to its optimum, since the problem is convex and the paper gives no limit on the steps.
    readings:
      mirror_prox:
        label: structured transport stopped early
        reason: >-
          We use mirror-prox, the solver of that method's authors, and stop it after 500 steps. Entries of at most 1e-8 count
          as zero.
        after_the_fact: >-
          Of 60 variants that we tried, this was among the closest to the paper's Table 1. So it shows only that an early stop
          could explain the reported values.
        by_method:
          structured: {method: structured_mirror_prox}

  - about: which rankings stand in for the Harvard survey
    primary: >-
      We generate rankings that we call calibrated. Their two constants are fitted to the top-1 and top-5 that the paper
      reports for KMB, and to nothing else.
    readings:
      contested_rankings:
        label: generated rankings that are not fitted
        reason: >-
          We call these rankings contested. Their students compete for a few popular courses, as the paper's do, and nothing in them
          is fitted.
        overrides: {experiment.dataset: contested}
      umass_survey:
        label: the UMass survey
        reason: >-
          It is a real survey of about the paper's size, although its students agree far less on which courses are best.
        overrides: {experiment.dataset: umass}

  - about: how KMB and LBF break ties
    primary: >-
      We take whichever matching our reconstructions happen to find. Many matchings have the best score, and the paper does
      not say which it took.
    readings:
      ties_against_top5:
        label: the baselines' ties broken against them
        reason: Of all matchings with the best score we take the one with the lowest top-5, which is the easiest to beat.
        after_the_fact: It is one of the two extremes, and our Table 2 shows both.
        by_method:
          kmb: {method: ties_against_top5}
          lbf: {method: ties_against_top5}

  - about: what level five of the Gene Ontology is
    primary: >-
      The Gene Ontology is a hierarchy of protein functions, and a true pair shares one at level five. We count its roots as
      level 0 and follow only its "is a" links, because the share of true pairs then comes nearest to the paper's.
    readings:
      roots_at_level_1:
        label: the ontology's levels counted from 1
        reason: Both ways of counting the levels are in use.
        overrides: {experiment.root_level: 1}
      part_of_edges:
        label: the ontology's "part of" links
        reason: Many tools follow these links as well as the "is a" links.
        overrides: {experiment.part_of: true}

  - about: the cost of a pair of proteins
    primary: >-
      A pair costs 1 minus its scaled sequence similarity, since the paper says that similarity sets the cost. All pairs
      without a similarity score then cost the same.
    readings:
      spread_costs:
        label: similarity spread to neighbouring proteins
        reason: >-
          The paper does not say what the 99.9% of pairs without a score cost. Here they inherit some of their neighbours'
          scores.
        overrides: {experiment.cost: spread}
      ordered_ties:
        label: equal costs ordered by total similarity
        reason: >-
          All pairs without a score cost the same, and the order of the proteins in a file could break those ties in this way.
        after_the_fact: We chose it after trying about a dozen ways to order or weight the proteins.
        overrides: {experiment.cost: ordered}
      degree_costs:
        label: costs that also use the proteins' degrees
        reason: >-
          Methods that align networks often compare how many neighbours two proteins have. That breaks the ties without using
          the true pairs.
        overrides: {experiment.cost: degree}

  - about: the scale of the costs between skeletons
    primary: >-
      We scale the largest cost to 4. We chose that on the stored images alone, without the images that are to be recognised.
    readings:
      scale_64:
        label: a largest cost of 64
        reason: The paper gives no scale, and on the stored images 64 does as well as 4.
        overrides: {experiment.scale: 64}
      scale_04:
        label: a largest cost of 0.4
        reason: The paper gives no scale, and we fitted this one to the baseline q-DOT alone.
        after_the_fact: >-
          The five gammas of the paper's Table 11 amount to five scales, and q-DOT comes nearest to its reported rate at this
          one.
        overrides: {experiment.scale: 0.4}

  - about: how skeletons are sampled
    primary: We keep at most 64 points of each skeleton, because plain transport then comes near its reported rates.
    readings:
      proportional_skeletons:
        label: more points for larger skeletons
        reason: The paper mentions no limit on the points, and whole skeletons differ in size.
        overrides: {experiment.preprocessing.sampling: proportional}

  - about: when a skeleton is aligned
    primary: >-
      We rotate each skeleton to its principal axes before any points are removed, which is the order of the paper's text.
    readings:
      aligned_after_removal:
        label: alignment after the points are removed
        reason: In practice, a damaged skeleton could only be aligned as it is.
        overrides: {experiment.align: after}

  - about: what ranks the stored images
    primary: Each method ranks them by its own optimised objective, as the paper says.
    readings:
      ranked_by_cost:
        label: ranking by the transport cost alone
        reason: Libraries usually return the cost without the regulariser as the distance.
        overrides: {experiment.rank_by: transport_cost}

  - about: the gamma of the prioritised tasks
    primary: The paper gives none for this experiment, so we use 0.1, as it does in three of its four other experiments.
    readings:
      gamma_002:
        label: gamma = 0.02
        reason: The paper's Tables 4 and 11 list this value.
        overrides: {experiment.gamma: 0.02}
      gamma_001:
        label: gamma = 0.01
        reason: The paper uses this value in the experiment just before this one.
        overrides: {experiment.gamma: 0.01}

  - about: whose code is timed
    primary: >-
      We write both SCOTM and KMB in plain NumPy, since the paper timed its own Python code and its times for KMB are typical
      of such code.
    readings:
      textbook_code:
        label: plain NumPy code
        reason: >-
          We otherwise time a single step in our compiled code, which has less overhead. The paper's code is in Python.
        by_method:
          scotm_printed: {method: scotm_textbook}
      optimised_code:
        label: optimised code on both sides
        reason: These are the same two algorithms, each as fast as we could make it.
        by_method:
          scotm_textbook: {method: scotm_printed}
          kmb_textbook: {method: kmb}
      optimised_working_form:
        label: optimised code, without the restart rule
        reason: This is the version of the algorithm that our tables call SCOTM, and it is timed against our optimised KMB.
        by_method:
          scotm_textbook: {method: scotm_penalty}
          kmb_textbook: {method: kmb}
      optimised_lbf:
        label: optimised code, against LBF
        reason: The claims also name LBF, of which we have only an optimised reconstruction.
        by_method:
          scotm_textbook: {method: scotm_printed}
          kmb_textbook: {method: lbf}
      best_code:
        label: optimised code, against an exact solver
        reason: A minimum-cost flow solves the problem of KMB and LBF exactly, and is what a practitioner would use.
        by_method:
          scotm_textbook: {method: scotm_printed}
          kmb_textbook: {method: exact}

additions:
  our_rounding:
    label: our rounding added to SCOTM
    reason: It turns SCOTM's last plan into one that keeps every constraint. The paper has no such step.
    if_passed: The claim holds if we add our own rounding to SCOTM, but the paper has no such step.
    by_method:
      scotm_penalty: {method: scotm_rounded}

controls:
  rounding_alone:
    label: one gradient step and our rounding
    reason: It skips nearly all of the paper's algorithm, so a test that it passes says little about that algorithm.
    if_passed: A single gradient step followed by our rounding passes this test.
    by_method:
      scotm_penalty: {method: scotm_finish}
      scotm_certified: {method: scotm_finish}
  random_pairs:
    label: a random matching
    reason: It fills the budgets and ignores the costs, so a test that it passes says little about SCOTM.
    if_passed: A random matching that fills the budgets passes this test.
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
  - claims: [proteins_lead, proteins_baselines]
    readings: *proteins
    <<: &sample
      subset: {experiment.share: "${preset.proteins.subsample}"}
      limit: We use only a random sample of the proteins.
  - {claims: [proteins_lead, proteins_budget], readings: [rounding_alone], <<: *sample}

  # COIL-20. No bound lets the controls skip many views, so they get few queries.
  - {claims: [coil_figures, coil_lead, coil_robustness], readings: [working_form]}
  - claims: [coil_sensitivity]
    readings: [working_form]
    subset: &few {experiment.queries: "${preset.coil20.checked}"}
    limit: We use only a few of the images.
  - claims: [coil_sensitivity]
    readings: [scale_64, proportional_skeletons, aligned_after_removal, ranked_by_cost]
    only: &corners {budget: [4, 16], gamma: [0.01, 0.2]}
    limit: We try only the smallest and the largest budget and gamma.
  - claims: [coil_figures, coil_lead, coil_robustness, coil_q_dot]
    readings: [scale_64, scale_04, proportional_skeletons, aligned_after_removal, ranked_by_cost]
    only: &ends {removal: [0, 0.3]}
    subset: {experiment.queries: "${preset.coil20.subset}"}
    limit: We use only a sample of the images, with none or 30% of their points removed.
  - claims: [coil_lead, coil_robustness]
    readings: [rounding_alone, random_pairs]
    only: *ends
    subset: *few
    limit: We use only a few of the images, with none or 30% of their points removed.
  - claims: [coil_sensitivity]
    readings: [rounding_alone, random_pairs]
    only: *corners
    subset: *few
    limit: We use only a few of the images, at the smallest and the largest budget and gamma.

  # Prioritised tasks. As printed, Algorithm 1 takes minutes a run at n = 512.
  - {claims: &priority [priority_lead, priority_floor, priority_rises], readings: [our_rounding, rounding_alone, random_pairs], presets: *cheap}
  - {claims: *priority, readings: [gamma_002, gamma_001]}
  - claims: *priority
    readings: [printed_099, printed_08, pairs_from_v, pairs_from_t, simplex_start]
    only: {n: [32]}
    limit: We try only the smallest problem, which has 32 tasks.
