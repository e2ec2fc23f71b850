# What we conclude, written once for the report, the article, the README and the manual.
# docs/report.md explains the keys. A name in braces is a fact of experiments/report/facts: no result is typed here.
format: 2

overall:
  subject:
    paragraphs:
      - says: >-
          The paper's method, SCOTM, matches the members of two sets, such as students and courses. Each member may have
          several partners in the other set. SCOTM uses optimal transport to find a cheap matching in which no member has more partners than a given limit,
          called its budget. Chosen members can also be given priority, so that they get more partners. We also wrote a solver of
          our own for the same optimisation problem. That solver proves how close its answer is to the optimum.

  # At most 150 words. With the trust and the central claims, it needs no term that the project has coined.
  summary:
    title: What we found
    paragraphs:
      - lead: What reproduces.
        rests_on:
          clouds_control/primary: passes
          clouds_control/raw_costs: fails
          priority_lead: passes
          theorem_nonempty: reproduced
          theorem_priority: reproduced
        says: >-
          SCOTM gives members with priority more partners than others. When matching two point clouds, it can give each point
          nearly its full budget of partners, provided we rescale the costs. Two of the paper's three theorems hold.
      - lead: What does not.
        rests_on: {proteins_lead: fails, algorithm_own_stop: fails, convergence_first_order: refuted}
        provided: [algorithm.usually_restarts, algorithm.restarts_worsen_the_answer]
        says: >-
          For matching proteins between species, the paper reports an accuracy (F1 score) of {proteins.reported_f1_roughly}%, but
          we get {proteins.scotm_f1_roughly}%. Part of the third theorem, on convergence, has a counterexample. Separately, with
          the paper's default settings, SCOTM usually ends near its initial guess, because one of its rules restarts it from
          there. Our main experiments disable these restarts.
        otherwise: # A sample of the proteins gives no verdict.
          lead: What does not.
          rests_on: {algorithm_own_stop: fails, convergence_first_order: refuted}
          provided: [algorithm.usually_restarts, algorithm.restarts_worsen_the_answer]
          says: >-
            Part of the third theorem, on convergence, has a counterexample. Separately, with the paper's default settings, SCOTM
            usually ends near its initial guess, because one of its rules restarts it from there. Our main experiments disable
            these restarts.
      - lead: What remains open.
        rests_on: {priority_speed: undecided, coil_lead: undecided}
        provided: [speed.falls_short, speed.compiled_kmb_is_faster, objects.show_no_lead]
        says: >-
          The paper says SCOTM is much faster than rival methods, and better at recognising objects in images. In our tests both
          advantages shrink or reverse, but the evidence is inconclusive.
      - lead: A caution.
        says: We guessed details that the paper omits, so our results do not prove its numbers wrong.

  # The caption of the figure that leads the README, the report and the article.
  overview:
    paragraphs:
      - says: >-
          Each point compares one number in the paper's tables with our number for the same experiment. Blue points come from our
          implementation of SCOTM, and orange points from our own solver. Both are plotted against the paper's numbers for SCOTM.
          Hollow circles come from a sample of
          the paper's data and triangles from substitute data, so those can show only a trend. The running times depend on
          our programs and our computer, which both differ from the authors'.
      - rests_on: {proteins_lead/primary: fails}
        provided: [proteins.are_solved_closely, proteins.solver_adds_little]
        says: >-
          Our low F1 score on the proteins does not come from poor optimisation. Our own solver nearly minimises the paper's
          objective there, yet its F1 score is hardly higher than the {proteins.scotm_f1_roughly}% that we get with SCOTM. For
          most pairs of proteins, the paper does not say what it costs to match them. We guessed those costs, so ours may differ
          from the authors'.
      - rests_on: {priority_lead/our_rounding: passes}
        provided: [tasks.share_is_inflated]
        says: >-
          In the panel "Priority: pairs", our values for SCOTM are {tasks.share}%, where the paper's are {tasks.reported_share}%.
          Ours are higher because our runs give too few partners to the members without priority. If we add a step of our own that
          gives those members more partners, our values become {tasks.share_when_rounded}%. The figure shows the values without
          that step.

  trust:
    title: How far to trust this
    paragraphs:
      - says: >-
          We worked from the paper's text alone. We did not have the authors' code, and we have not asked them. Where the text
          leaves a choice open, our full-size study tries several alternatives, but the authors may have made a choice that we
          did not try.
      - says: >-
          We could not obtain the paper's survey of students or its data on human and mouse proteins, so we used substitutes. We
          prepared the other proteins and the images ourselves, and we rebuilt five of the rival methods from their
          descriptions. Such evidence can confirm a trend, but not a reported number.
      - provided: [run.is_current]
        says: >-
          The paper's algorithm has a rule that can send it back to its starting point, and that rule usually fires. The results
          named SCOTM therefore come from the algorithm without that rule. We also ran it exactly as printed, and we ran a solver
          of our own, named Certified, which proves how far its answer can be from the best one.
      - says: >-
          A written rule gives each verdict, but we revised some of these rules after we had seen results. We also added a few of
          the alternatives afterwards, and the report marks each of those.

  # The README and the manual have these two.
  published:
    paragraphs:
      - provided: [run.is_current]
        says: Our findings come from the full-size run that is stored in `results/published/`.
        otherwise: # For results of an earlier release.
          lead: The published results are older than the code.
          says: >-
            They come from a run in which we stopped the paper's algorithm early and rounded its answer to a valid matching. Today's
            code lets the algorithm finish, which takes longer, and it judges the paper's claims by revised rules. A new run therefore
            gives some numbers and verdicts that differ from the published ones.
  effort:
    paragraphs:
      - says: >-
          Our full-size run took {run.minutes} minutes on two cores, and its largest process needed {run.peak_gib} GiB
          of memory.

  questions:
    title: Open questions for the authors
    paragraphs:
      - says: Could they share the code and the proofs of their supplementary material? These may answer most of what follows.
      - says: >-
          From which plan does Algorithm 1 start, and how are the pairs taken from a last plan that still exceeds a budget?
          Did the restart rule fire in the reported runs?
      - says: Were the costs of the point clouds and of the images scaled, and how were the images turned into points?
      - rests_on: {proteins_lead/primary: fails}
        says: >-
          What did a pair of proteins without a similarity score cost? The cost matrix for worm and yeast would let us check the
          paper's Tables 7 and 9.
      - provided: [proteins.columns_look_exchanged]
        says: Could the columns for budgets of 64 and 128 in the paper's Table 9 have been exchanged?
      - says: Which gamma and q were used for the prioritised tasks, and how many pairs did those plans have?
      - rests_on: {convergence_first_order: refuted}
        says: Was Definition III.4 meant to compare a plan only with the plans that use the same pairs?

# Each central claim has one sentence on what we found, and one on why that might differ from the paper.
claims:
  convergence_first_order:
    paragraphs:
      - rests_on: {convergence_first_order: refuted}
        says: >-
          We found a problem with three members on each side in which no valid matching meets this condition, so no algorithm
          could meet it. The condition compares an answer with all others, and the authors may have meant only those that use the
          same pairs; our article proves that weaker statement under one added assumption.
  clouds_control:
    paragraphs:
      - rests_on: {clouds_control: reproduced, clouds_control/raw_costs: fails, clouds_control/random_pairs: passes}
        says: >-
          With a budget of 6, SCOTM makes {clouds.filled_at_6}% of all possible pairs where the paper reports
          {clouds.reported_at_6}%, and smaller budgets agree too. We had to rescale the costs, which the paper does not mention,
          and the test says little about the algorithm, because a random matching that fills the budgets passes it as well.
  courses_quality:
    paragraphs:
      - rests_on: {courses_quality: undecided}
        says: >-
          When courses have 10 seats, SCOTM gives {courses.top5_at_10}% of the students one of their five favourites and the better
          rival method gives {courses.rival_at_10}%; with 40 seats, they give {courses.top5_at_40}% and {courses.rival_at_40}%.
          We could not obtain the paper's survey of students, so we had to generate their preferences.
  proteins_lead:
    paragraphs:
      - rests_on: {proteins_lead/primary: fails}
        provided: [proteins.are_all_used]
        says: >-
          In matching worm and yeast proteins, we get an F1 score of {proteins.f1}% where the paper reports
          {proteins.reported_f1}%, and a random matching gets {proteins.random_f1}%. The paper does not say what cost it gives to
          the {proteins.unscored}% of protein pairs that have no similarity score, and we gave them all the same cost.
        otherwise:
          rests_on: {proteins_lead: inconclusive, proteins_lead/primary: fails}
          says: >-
            On a sample of the worm and yeast proteins, which is too small for a verdict, we get an F1 score of {proteins.f1}% where
            the paper reports {proteins.reported_f1}%. The paper does not say what cost it gives to the {proteins.unscored}% of
            protein pairs that have no similarity score, and we gave them all the same cost.
  coil_lead:
    paragraphs:
      - rests_on: {coil_lead: undecided}
        says: >-
          On images that have lost 30% of their points, SCOTM recognises {objects.scotm_damaged}%, our own solver for the same
          problem {objects.certified_damaged}% and plain optimal transport {objects.plain_damaged}%, where the paper reports
          {objects.reported_damaged}% for SCOTM and {objects.reported_plain_damaged}% for plain transport. The verdict rests on
          our solver, whose result is too close to plain transport's to rule out a small advantage, and the paper does not say
          exactly how it turns an image into points.
  priority_speed:
    paragraphs:
      - rests_on: {priority_speed: undecided}
        provided: [speed.leads_at_128]
        says: >-
          On 128 tasks, with both methods written in plain NumPy, the paper's algorithm is {speed.lead_at_128} times faster than
          the rival method KMB, where the paper's times make it {speed.reported_lead_at_128} times faster. We wrote both
          programs ourselves, and we did not make this comparison on 512 tasks, where the paper reports its largest advantage.
        otherwise:
          rests_on: {priority_speed: not testable}
          says: >-
            On 32 tasks, with both methods written in plain NumPy, the paper's algorithm takes {speed.textbook_at_32} seconds and
            the rival method KMB takes {speed.textbook_kmb_at_32}. The paper reports its large advantage over KMB only on 128
            tasks and more, which these runs do not time in that way.

# The report and the article put a passage's `setting` before it. The manual's pages have their own.
findings:
  clouds:
    title: Point clouds
    setting: >-
      The paper's first experiment matches two clouds of 30 random points, and counts the share of all possible pairs that a
      method makes. SCOTM's objective has a regulariser that spreads each point's mass over more partners. The setting gamma is its
      weight, and it spreads the mass further as the setting q rises towards 1.
    paragraphs:
      - lead: The budgets set the number of pairs.
        rests_on: {clouds_control: reproduced, clouds_control/random_pairs: passes}
        says: >-
          At q = 0.9, SCOTM makes {clouds.filled_at_2}% of the possible pairs with a budget of 2, and {clouds.filled_at_6}% with a
          budget of 6. The paper reports {clouds.reported_at_2}% and {clouds.reported_at_6}%, which are full budgets. This confirms
          that the problem is posed as intended. It is weak evidence for the algorithm, because a random matching that fills the
          budgets passes the same test.
      - lead: The scale of the costs matters.
        provided: [clouds.scale_matters]
        says: >-
          The paper mentions no scaling, but we divide the costs by the largest. Its baseline q-DOT, which has the same regulariser
          and no budgets, then makes {clouds.q_dot_scaled}% of the pairs at q = 0.9, close to the reported {clouds.q_dot_reported}%.
          With unscaled costs q-DOT makes only {clouds.q_dot_unscaled}%. The budgets then stay unfilled too: with a budget of 6,
          our certified solver makes {clouds.unscaled_at_6}% of the pairs in place of {clouds.certified_at_6}%.
      - lead: The values at a small q differ.
        rests_on: {clouds_figures: trend reproduced}
        says: >-
          SCOTM makes more pairs as q rises, as reported, but it comes within a tenth of only {clouds.values_met} of the paper's 9
          values. At q = 0.1 and a budget of 6, it makes {clouds.filled_at_small_q}% of the pairs where the paper reports
          {clouds.reported_at_small_q}%.
      - lead: One variant comes closer.
        says: >-
          After we had seen the results, we tried about 45 variants of the algorithm. The closest comes within a tenth of
          {clouds.values_met_by_closest_variant} of the paper's 9 values. It keeps the restart rule, starts from the solution of
          plain optimal transport, runs longer stages, and takes its pairs from the copy of the plan that keeps the rows' budgets.
          We chose it for its fit, so it is no independent evidence.
      - lead: One baseline agrees only in its trend.
        rests_on: {clouds_structured: trend reproduced}
        says: >-
          Structured optimal transport makes fewer pairs as the clouds are cut into more regions, as reported. Solved to its
          optimum, our version makes {clouds.structured}% of the pairs, where the paper reports {clouds.structured_reported}%.
          Stopping its solver early, which we tried afterwards, gives {clouds.structured_stopped_early}%.

  algorithm:
    title: The algorithm with and without its restart rule
    setting: >-
      The paper's Algorithm 1 keeps a plan and three copies of it, each of which obeys only some of the constraints. It works in
      stages, and raises a penalty on their differences until they agree to within a tolerance. Before each stage, a restart rule
      sends all four back to the starting plan if the penalised objective has risen above the objective of that plan. The four then
      agree at once, so we count a run as converged only if it meets the tolerance without a restart.
    paragraphs:
      - lead: As printed, the algorithm restarts.
        rests_on: {algorithm_own_stop: fails}
        provided: [algorithm.usually_restarts]
        says: >-
          At the paper's default settings, the restart rule fires in {algorithm.restarted}% of our runs on the point clouds, and
          {algorithm.converged_as_printed}% converge without a restart. At q = 0.9 and a budget of 6, the algorithm then makes
          {clouds.printed_at_6}% of the pairs where the paper reports {clouds.reported_at_6}%.
      - lead: Longer stages help.
        says: >-
          A stage ends when its steps become shorter than a threshold, which by default is multiplied by 0.99 after each stage. With
          the factor 0.8, which the paper also lists, the stages run longer, and {algorithm.converged_with_longer_stages}% of the
          runs converge without a restart.
      - lead: Without the rule, the algorithm converges.
        provided: [algorithm.converges_without_restarts]
        says: >-
          When we remove the restart rule and keep the default settings, {algorithm.converged_without_restarts}% of the runs on the
          point clouds meet the paper's tolerance. This version needs no feasible starting plan, so we start it from the product of
          the weights. It is the version that our tables call SCOTM.
      - lead: It can still stall.
        provided: [tasks.often_stalls]
        says: >-
          The prioritised tasks have very tight budgets, and there {tasks.stalled}% of SCOTM's runs stop making progress before they
          meet the tolerance. The tables say where that happened.
      - lead: The tolerance is loose on large problems.
        provided: [proteins.scotm_converges, proteins.are_all_used]
        says: >-
          The paper's tolerance does not shrink as the entries of a plan do. On the worm and yeast proteins, SCOTM meets it while
          {proteins.mass_off_pairs}% of the mass still lies outside the pairs that the budgets allow it to keep.

  rounding:
    title: What our rounding adds
    setting: >-
      The algorithm's last plan meets the constraints only approximately. Our rounding, which the paper does not have, picks pairs
      that keep the budgets and then fits the best masses to them, so that every constraint holds. The tables show it in rows of its
      own, and no verdict on the algorithm rests on it.
    paragraphs:
      - lead: Rounding changes the number of pairs.
        provided: [clouds.rounding_moves_towards_the_paper]
        says: >-
          The fit leaves some pairs without mass. On the point clouds at q = 0.1 and a budget of 6, our rounding takes SCOTM from
          {clouds.filled_at_small_q}% of the possible pairs to {clouds.rounded_at_small_q}%, where the paper reports
          {clouds.reported_at_small_q}%. That agreement comes from our own step, so we do not count it as a reproduction.
      - lead: Rounding does much of the work.
        provided: [algorithm.rounding_alone_is_as_good]
        says: >-
          On the point clouds at q = 0.9, the algorithm followed by our rounding ends {algorithm.gap_when_rounded} above a proved
          lower bound on the objective, depending on the budget. Rounding after a single step of the algorithm does at least as well,
          at {algorithm.gap_of_rounding_alone}. Our certified solver ends within {algorithm.gap_when_certified} of the bound.

  courses:
    title: Course allocation
    setting: >-
      Students rank courses, and each course has a limited number of seats. We take the measure top-1 to be the share of students who
      get their favourite course, and top-5 the share who get at least one of their five favourites. The paper compares SCOTM with two
      methods for matching, which we rebuilt: KMB, an extension of the Hungarian method, and LBF, a logarithmic barrier method.
    paragraphs:
      - lead: We cannot decide the comparison.
        rests_on: {courses_quality: inconclusive}
        says: >-
          We lack the paper's survey, so we generated rankings for {courses.students} students with a model that we fitted to the
          paper's results for KMB. With 10 seats in each course, SCOTM's top-5 is {courses.top5_at_10}%, and that of the better of
          KMB and LBF is {courses.rival_at_10}%. With 40 seats the two values are {courses.top5_at_40}% and {courses.rival_at_40}%,
          where the paper reports {courses.reported_at_40}% and {courses.reported_rival_at_40}%.
      - lead: The real survey that we have is too easy.
        provided: [courses.umass_is_less_contested]
        says: >-
          In a survey from UMass Amherst, the students compete far less for the same courses than the paper's do. With 10 seats, KMB gives
          {courses.umass_top1}% of them their favourite, against {courses.reported_top1}% in the paper, so the methods have little
          room to differ.
      - lead: Our two baselines are equally good.
        provided: [courses.rivals_are_optimal]
        says: >-
          On the UMass survey, our KMB and LBF both reach the best possible total score, and differ only in how they break ties. We therefore do not see
          the wide gap that the paper reports between them.
      - lead: The settings q and gamma.
        says: >-
          On the generated rankings with 20 seats, SCOTM's top-5 is {courses.top5_at_defaults}% at the default settings,
          {courses.top5_at_q_0}% when q is lowered to 0, and {courses.top5_at_gamma_10}% when gamma is raised to 10. The paper
          reports that both changes lower it, from {courses.reported_at_defaults}% to {courses.reported_at_q_0}% and to
          {courses.reported_at_gamma_10}%.
      - lead: Faster schedules save time.
        rests_on: {courses_schedule_time: passes}
        says: >-
          As reported, the algorithm ends sooner when its penalty starts higher or grows faster, and when its stages are solved less
          closely.

  course_ties:
    title: How far ties can move the course allocation
    paragraphs:
      - lead: Ties alone could produce the reported lead.
        provided: [courses.ties_span_the_reported_lead]
        says: >-
          Many allocations have the same best total score, and the paper does not say which of them KMB returns. On our generated
          rankings with 10 seats in each course, such allocations give between {courses.worst_ties}% and {courses.best_ties}% of the
          students one of their five favourite courses. That range is wider than the lead of {courses.reported_lead} points that the
          paper reports for SCOTM over KMB.

  priority:
    title: Prioritised tasks
    setting: >-
      Tasks are matched with as many agents, and a tenth of the tasks get a larger weight, which should guarantee each of them at
      least h agents. The paper measures their share of all pairs, which it calls PPPM, and the share of their budgets that is
      filled, which it calls PSMBPP.
    paragraphs:
      - lead: Priority by weights works.
        rests_on: {priority_lead/our_rounding: passes}
        says: >-
          In the feasible plans that SCOTM gives with our rounding, the prioritised tenth of the tasks gets
          {tasks.share_when_rounded}% of the pairs, depending on the size and on h. The paper reports {tasks.reported_share}%. The
          baseline KMB, which is not told of the priorities, gives these tasks {tasks.share_with_kmb}%.
      - lead: A higher share is not a better result.
        provided: [tasks.often_stalls]
        says: >-
          Without our rounding, the prioritised tasks get {tasks.share}% of the pairs. Their own budgets allow them only about 18% of
          the pairs that the agents could take, so a higher share means that other tasks have lost pairs. SCOTM often stalls on these
          problems, and leaves up to {tasks.mass_off_pairs}% of the mass outside its pairs.
      - lead: An exact matching gives the same guarantee.
        says: >-
          An ordinary matching can also be required to give each prioritised task at least h agents. On 128 tasks, its pairs cost
          {tasks.exact_pair_cost} on average, and those of our certified solver for the paper's problem cost
          {tasks.certified_pair_cost}.

  speed:
    title: Speed
    setting: >-
      The paper reports that SCOTM is orders of magnitude faster than KMB and LBF, by the times of its own Python programs. A time
      depends on the program as much as on the method. We therefore compare plain NumPy with plain NumPy, and then our fastest code
      for each method.
    paragraphs:
      - lead: In plain NumPy, the advantage is smaller than reported.
        rests_on: {priority_speed: undecided}
        provided: [speed.leads_at_128, speed.falls_short]
        says: >-
          On 128 tasks, the paper's algorithm as printed takes {speed.textbook_at_128} seconds and our KMB takes
          {speed.textbook_kmb_at_128}. The paper reports {speed.reported_at_128} and {speed.reported_kmb_at_128} seconds on its own
          machine. We did not make this comparison on 512 tasks, which is the paper's largest size, so the claim stays open.
        otherwise:
          rests_on: {priority_speed: not testable}
          says: >-
            On 32 tasks, in plain NumPy, the paper's algorithm as printed takes {speed.textbook_at_32} seconds and our KMB takes
            {speed.textbook_kmb_at_32}. That size is too small to test the claim.
      - lead: In compiled code, KMB is faster.
        provided: [speed.compiled_kmb_is_faster]
        says: >-
          On 128 tasks, our compiled version of the paper's algorithm takes {speed.compiled_at_128} seconds, and our compiled KMB takes
          {speed.compiled_kmb_at_128}. A standard solver for minimum-cost flows solves the same problem as KMB in {speed.flow_at_128}
          seconds.
      - says: >-
          On 512 tasks, in compiled code, SCOTM takes {speed.compiled_at_512} seconds, KMB takes {speed.compiled_kmb_at_512} and LBF
          takes {speed.compiled_lbf_at_512}.

  objects:
    title: Object recognition
    setting: >-
      Each image of an object is reduced to points along its skeleton. A method matches these points with those of every image in a
      database, and names the object in the image that it can match most cheaply. The paper then removes up to 30% of the points,
      and reports that SCOTM suffers less from this than the other methods do.
    paragraphs:
      - lead: We see no advantage over plain transport.
        rests_on: {coil_lead: undecided}
        provided: [objects.show_no_lead]
        says: >-
          Of {objects.queries} images, our certified solver for the paper's problem recognises {objects.certified_whole}%, and plain
          optimal transport recognises {objects.plain_whole}%. With 30% of the points removed, they recognise
          {objects.certified_damaged}% and {objects.plain_damaged}%, where the paper reports {objects.reported_damaged}% and
          {objects.reported_plain_damaged}%. The paper does not say how it extracts a skeleton, so ours may differ.
      - lead: The paper's algorithm recognises fewer images than our solver.
        provided: [objects.scotm_trails]
        says: >-
          SCOTM recognises {objects.scotm_whole}% of the whole images, and {objects.scotm_damaged}% when 30% of the points are
          removed. Our rounding changes the second rate to {objects.rounded_damaged}%.
      - lead: The scale of the costs could explain one reported failure.
        provided: [objects.gamma_matters_to_q_dot]
        says: >-
          The paper reports that q-DOT, which is SCOTM without budgets, recognises only {objects.reported_q_dot}% of the images that
          have lost 30% of their points. On a subset of those images we get {objects.q_dot}%, but with costs ten times smaller we get
          {objects.q_dot_at_tenfold_gamma}%. The paper does not give the scale of its costs.
      - lead: The scale also decides how much the settings matter.
        provided: [objects.settings_matter_less_at_larger_costs]
        says: >-
          Over the paper's choices of the budget and gamma, our certified solver recognises {objects.over_settings}% of that subset,
          where the paper reports {objects.reported_over_settings}%. With costs 16 times larger, it recognises
          {objects.over_settings_at_larger_costs}% at the four extreme choices.

  proteins:
    title: Protein networks
    setting: >-
      The paper matches the proteins of two species, and a pair costs less the more similar its two sequences are. A pair counts as
      true if its proteins share a function in the Gene Ontology. Recall is the share of the true pairs that a method finds, precision
      is the share of its pairs that are true, and the F1 score is the harmonic mean of the two.
    paragraphs:
      - rests_on: {proteins_networks: reproduced}
        provided: [proteins.are_all_used]
        says: >-
          Our five networks have exactly the paper's numbers of edges. The results below are for {proteins.worm_proteins} proteins of
          the worm and {proteins.yeast_proteins} of yeast, a pair of species that the tables call CE-SC.
        otherwise:
          says: >-
            The results below are for a sample of {proteins.worm_proteins} proteins of the worm and {proteins.yeast_proteins} of
            yeast, a pair of species that the tables call CE-SC. The budgets are reduced in proportion to the sample.
      - lead: We do not reach the reported F1 score.
        rests_on: {proteins_lead/primary: fails}
        says: >-
          At the paper's budget of 512, our certified solver gets an F1 score of {proteins.f1}% where the paper reports
          {proteins.reported_f1}%, and a random matching gets {proteins.random_f1}%. The solver proves that its objective is within
          {proteins.gap} of the optimum, so there is almost nothing left to optimise with our costs.
      - rests_on: {proteins_lead/working_form: fails}
        says: The paper's own algorithm gets an F1 score of {proteins.scotm_f1}% on the same problem.
      - lead: Too few pairs have a score.
        rests_on: {proteins_lead/primary: fails}
        says: >-
          The budgets have room for {proteins.places} pairs, but only {proteins.scored} pairs have a similarity score. The paper does
          not say what the others cost, so we give them all the same cost. Only {proteins.true_among_unscored}% of them are true, and
          the reported F1 score needs {proteins.true_among_unscored_needed}% of those chosen to be true. We also tried passing each
          score on to neighbouring proteins in the networks, which gives an F1 score of {proteins.spread_f1}%.
      - lead: The baselines behave as reported.
        rests_on: {proteins_baselines: passes}
        says: >-
          Plain optimal transport and sparsity-constrained transport make too few pairs, and q-DOT, which has no budgets, makes too
          many.

  ceiling:
    title: What counting says about the proteins
    setting: >-
      The paper's Table 9 gives SCOTM's recall and precision at six budgets, and two checks of it need no solver. Recall divided by
      precision equals the number of pairs made divided by the number of true pairs, so each column shows how many pairs were made.
      A maximum flow along the true pairs gives a ceiling on recall, which is the most that anyone who knew the answers could reach
      within the budgets.
    paragraphs:
      - lead: Two columns may have been exchanged.
        provided: [proteins.columns_look_exchanged, proteins.two_columns_agree]
        says: >-
          The paper's columns for budgets of 64 and 128 each imply the other's number of pairs. If we exchange them, all six columns
          agree with full budgets on our data to within {proteins.excess_over_full_budgets}%, and two of the six F1 scores reproduce.
          At budgets of 32 and 128 we get {proteins.f1_at_32}% and {proteins.f1_at_128}%, and the paper then has
          {proteins.reported_f1_at_32}% and {proteins.reported_f1_at_64}%.
      - lead: The other four columns are far above ours.
        rests_on: {proteins_lead/primary: fails}
        provided: [proteins.columns_look_exchanged, proteins.two_columns_agree]
        says: >-
          Their recalls are {proteins.reported_share_of_ceiling}% of the ceiling on our data. At a budget of 512, for example, the
          ceiling is {proteins.ceiling_at_512}%, the paper reports {proteins.reported_recall_at_512}%, and we get
          {proteins.recall_at_512}%. We do not know the reason, and the paper's costs and labels may differ from ours.

  protein_ties:
    title: How far ties can move the proteins' score
    paragraphs:
      - lead: Ties can change the order of the methods.
        rests_on: {proteins_lead/primary: fails}
        provided: [proteins.ties_decide_against_q_dot]
        says: >-
          All pairs of proteins without a similarity score tie. If we break those ties in favour of proteins whose total scores have a
          similar rank, our certified solver's F1 score on worm and yeast goes from {proteins.f1}% to {proteins.ordered_f1}%. Ties
          therefore decide whether it is above or below the {proteins.q_dot_f1}% of the baseline q-DOT, but this order does not come
          near the reported {proteins.reported_f1}%. We chose the order after we had seen our results.
        otherwise:
          says: >-
            All pairs of proteins without a similarity score tie. If we break those ties in favour of proteins whose total scores have
            a similar rank, our certified solver's F1 score on worm and yeast goes from {proteins.f1}% to {proteins.ordered_f1}%,
            where the paper reports {proteins.reported_f1}%.

  theory:
    title: The theorems
    paragraphs:
      - lead: The first two theorems hold.
        rests_on: {theorem_nonempty/primary: passes, theorem_priority/primary: passes, theorem_priority/zero_weights: fails}
        says: >-
          The paper's Theorem III.1 gives conditions under which a plan within the budgets exists, and its Theorem III.2 guarantees a
          heavy point a least number of partners. Both have short proofs, and both held on all {theory.random_problems} random problems
          that we tried. The second needs every weight to be positive, which we take to be meant.
      - lead: Most of the convergence theorem holds.
        rests_on: {convergence_finite: reproduced, convergence_limit: reproduced, convergence_agreement: reproduced}
        says: >-
          Short proofs also confirm three statements of the paper's Theorem III.5. Each stage of the algorithm ends, its plans have a
          limit point, and in the limit the plan equals its three copies.

  example:
    title: A counterexample to Example III.3
    setting: >-
      The paper's Example III.3 shows how to weight m rows so that some of them get at least h of the n columns as partners. It states
      that these weights meet the conditions of Theorem III.1 whenever n ≤ mh.
    paragraphs:
      - rests_on: {example_conditions: refuted}
        provided: [theory.example_has_a_plan]
        says: >-
          The example's weights can miss a condition. Take {theory.example_size} rows and as many columns, with the paper's budgets of 9
          and 5, and ask that a tenth of the rows get h = {theory.example_partners} partners each. Theorem III.1 needs the four lightest
          rows together to weigh as much as a column, but they weigh {theory.example_lightest_rows} and a column weighs
          {theory.example_column}. The harm is small: the conditions are only sufficient, and this problem has a plan all the same.
          One more inequality corrects the example.

  first_order:
    title: A counterexample to the last part of Theorem III.5
    setting: >-
      The theorem states that every limit point of the algorithm meets the paper's first-order condition, its Definition III.4. That
      condition requires that the objective does not slope downwards from the plan towards any other feasible plan.
    paragraphs:
      - rests_on: {convergence_first_order: refuted}
        says: >-
          No plan meets the first-order condition in a problem with three rows, three columns, equal weights, zero costs and budgets of
          2. At the paper's usual gamma and q, the objective has a slope of {theory.least_descent} or steeper from every feasible plan
          towards some other one. A weaker statement does hold: if the stages are solved ever more closely, then every limit point is
          the best of the plans that use only its own pairs.

# Captions. The first paragraph says what is drawn, and a second what to see.
figures:
  figure1_matched_points:
    title: "Figure 1: one-to-one and many-to-many matching"
    paragraphs:
      - says: >-
          Two generated clouds of points are matched, with the pairs drawn on the left and the plan shown as a matrix on the right.
          Plain optimal transport gives each point one partner, and SCOTM gives it as many as its budget allows.
  figure2_clusters:
    title: "Figure 2: many-to-many against cluster-to-cluster matching"
    paragraphs:
      - says: >-
          The same generated rankings are matched in three ways. In the middle matching, all students of a cluster must take the same
          courses, which can only lower the best total score.
  figure3_plans:
    title: "Figure 3a: the plans of Table 1, with scaled costs"
    paragraphs:
      - says: The baselines are on top. Below them, each way of solving the paper's problem has a row.
      - rests_on: {clouds_control: passes}
        provided: [clouds.scale_matters]
        says: At q = 0.9 the band of pairs widens with the budget, while q-DOT, which has no budget, makes nearly every pair.
  figure3_plans_raw:
    title: "Figure 3b: the same plans, with unscaled costs"
    paragraphs:
      - says: The clouds and the settings are the same, but the costs are not divided by the largest.
      - rests_on: {clouds_control/raw_costs: fails}
        says: The regulariser is weaker beside these costs, so the larger budgets stay unfilled.
  figure4_convergence:
    title: "Figure 4a: how each solver approaches the optimum"
    paragraphs:
      - says: >-
          The curves show how far the objective is above a proved lower bound, and how far the plan is from meeting the constraints. A
          star marks the certified solver's feasible plan. A jump at the end of a curve of the printed algorithm is its restart.
  figure4_endings:
    title: "Figure 4b: the settings at which the printed algorithm converges without a restart"
    paragraphs:
      - says: >-
          Each cell is one choice of the algorithm's settings, and the paper's default is framed. A cell is darker where more runs meet
          the paper's tolerance without a restart. The setting theta is the growth of the penalty, epsilon is the threshold that ends
          the first stage, and the base is the factor by which that threshold shrinks.
  figure5_sensitivity:
    title: "Figure 5: course allocation by q and gamma"
    paragraphs:
      - says: >-
          The curves show the values of Tables 3 and 4. A flat curve means that a setting does not matter. Some of the vertical scales
          are narrow.
  figure6_precision_recall:
    title: "Figure 6: precision and recall on the proteins"
    paragraphs:
      - says: Each curve runs through the budgets of Table 9, and each single mark is a baseline of Table 7.
      - provided: [proteins.precision_falls_short]
        says: From its third point on, the paper's curve lies far above ours.
  figure7_recognition:
    title: "Figure 7: recognition as points are removed"
    paragraphs:
      - says: Our rates of recognition are on the left, and the paper's are on the right, on the same scale.
      - provided: [objects.most_methods_lie_close]
        says: Our certified solver and the three baselines lie close together, while the paper's methods lie far apart.
  figure8_skeletons:
    title: "Figure 8: three damaged images and the images that each method picks for them"
    paragraphs:
      - says: >-
          Each row is an image that has lost some of its points, and each column is a method. The number of pairs under a picture shows
          how far the method spreads a point's mass.
