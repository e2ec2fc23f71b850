# What we conclude, written once for the report, the article, the README and the manual.
# docs/report.md explains the keys. No measured number is typed here: each is filled from the runs.
format: 1

overall:
  subject:
    sentences:
      - says: >-
          Its method, SCOTM, matches two sets by optimal transport with a limit (a budget) on each point's number of
          partners, and a regulariser that fills those budgets.

  summary:
    title: In short
    sentences:
      - rests_on: {clouds_control: passes, degeneration: passes, priority_lead/our_rounding: passes}
        says: >-
          The formulation does what it sets out to do: on costs of a suitable scale the budgets set the number of pairs, and
          weights give chosen points more of them.
      - rests_on: {algorithm_own_stop/no restart rule: passes}
        provided: ["ours('algorithm_own_stop') | max < 20"]
        says: >-
          At the paper's default settings, its algorithm seldom finishes on the point clouds without being sent back to its start by
          its own restart rule. Without that rule it meets the paper's tolerance.
      - rests_on: {proteins_lead: not reproduced}
        says: We do not find the reported lead on the proteins.
      - rests_on: {priority_speed: inconclusive, coil_lead: inconclusive, courses_quality: inconclusive}
        says: Our runs cannot decide the comparisons on speed, on recognising objects and on allocating courses.
      - rests_on: {example_conditions: refuted, convergence_first_order: refuted}
        says: One example and one part of the convergence theorem have counterexamples, and we give a weaker statement of each that holds.

  trust:
    title: How far to trust this
    sentences:
      - says: >-
          The paper's course survey and its human-mouse scores could not be had, so substitutes stand in their place. The
          protein labels and the image skeletons are our readings of its text, and five baselines are our reconstructions.
          Such evidence supports a trend at most.
      - says: >-
          The rows named SCOTM are the paper's algorithm without its restart rule, run until it meets the paper's tolerance or stalls, with nothing of ours added.
          Beside them stand the same run with our rounding to a feasible plan, the algorithm exactly as printed, and Certified, which is our
          own solver for the same problem.
      - says: >-
          The paper's supplementary code, which we did not have, may settle what its text leaves open. A failure describes our runs, and does
          not show that the paper is wrong. We have not asked its authors.

  questions:
    title: Open questions for the authors
    sentences:
      - says: Could they share the code and the proofs of the supplementary material? These may answer most of what follows.
      - says: >-
          From which plan does Algorithm 1 start, and how are the pairs read off a last iterate that still breaks a budget?
          Did its restart rule fire in the reported runs?
      - says: Were the costs of the point clouds and of COIL-20 scaled, and how were the skeletons extracted and sampled?
      - rests_on: {proteins_lead: not reproduced}
        says: What did a pair of proteins without a sequence score cost? The cost matrix of CE-SC would settle Tables 7 and 9.
      - provided: &exchanged ["cells('table09', 'nearest_budget') == [32, 128, 64, 256, 512, 1024]"]
        says: Could the columns for budgets of 64 and 128 in Table 9 have been exchanged?
      - says: Which gamma and q were used for the prioritised tasks, and how many pairs did those plans have?
      - rests_on: {convergence_first_order: refuted}
        says: Was Definition III.4 meant to compare a plan only with those on its own support?

# One or two sentences on each central claim. Without one, the verdict's own reason is shown.
claims:
  convergence_first_order:
    sentences:
      - rests_on: {convergence_first_order: refuted}
        says: >-
          A 3 x 3 problem has no plan that meets the condition. It holds on a plan's own support, if the stages are solved ever more closely.
  clouds_control:
    sentences:
      - rests_on: {clouds_control: reproduced}
        says: >-
          On scaled costs {{ ours('clouds_control') | each }}% of the entries are non-zero, against the paper's
          {{ papers('clouds_control') | each }}%.
  courses_quality:
    sentences:
      - rests_on: {courses_quality: inconclusive}
        says: >-
          We lack the paper's survey. On generated rankings that we fitted to its values for KMB, SCOTM differs from the better baseline by
          {{ leads('courses_quality', 0) | span('+z.1f') }} points in top-1 and {{ leads('courses_quality', 1) | span('+z.1f') }} in top-5.
  proteins_lead:
    sentences:
      - rests_on: {proteins_lead: not reproduced}
        says: >-
          With the certified solver, F1 on two pairs of species is {{ ours('proteins_lead') | each }} where the paper has {{ papers('proteins_lead') | each }}, and the best baseline's
          is {{ rivals('proteins_lead') | each }}. None of {{ judged('proteins_lead').tried }} readings gives the large lead on both, but the labels
          and costs are ours.
  coil_lead:
    sentences:
      - rests_on: {coil_lead: inconclusive}
        provided: ["judged('coil_lead').primary.verdict == 'inconclusive'"]
        says: >-
          On our skeletons the certified solver differs from the best baseline by {{ leads('coil_lead') | span('+z.1f') }} points, which is within
          the noise.
      - rests_on: {coil_lead: inconclusive}
        says: >-
          The recognition rate of the paper's own algorithm differs from the best baseline's by
          {{ leads('coil_lead/working_form') | span('+z.1f') }} points, on our skeletons.
  priority_speed:
    sentences:
      - rests_on: {priority_speed: inconclusive}
        says: >-
          On 128 tasks, with plain NumPy on both sides, our KMB takes {{ ratios('priority_speed') | each }} times as long as the paper's algorithm. The
          paper's times give a factor of {{ (cells('table13', 'seconds', 'paper', method='kmb_textbook', n=128)[0] / papers('priority_speed')[0]) | shown('.0f') }}.
          We did not make this comparison at its largest size, and our KMB is a reconstruction.

findings:
  theory:
    title: The theorems
    sentences:
      - rests_on: {theorem_nonempty: reproduced, theorem_priority: reproduced}
        says: >-
          Theorems III.1 and III.2 have short proofs, and they held on all {{ run('theory', method='scotm_certified', check='guarantees').cases }} random problems,
          at the least budgets that they allow.
      - rests_on: {theorem_priority: reproduced, theorem_priority/zero_weights: fails}
        says: Theorem III.2 needs positive weights, which we take to be meant.
      - rests_on: {convergence_finite: passes, convergence_agreement: passes}
        says: >-
          Short proofs also show that each inner loop of Algorithm 1 ends, that its iterates have a limit point, and that T equals its three
          copies there, as Theorem III.5 says.
  example:
    title: Example III.3
    sentences:
      - rests_on: {example_conditions: refuted}
        says: >-
          {% set own = run('theory', method='scotm_certified', check='example') %}At m = n = {{ own.n }} and h = {{ own.h }}, with a tenth
          of the rows prioritised and the budgets of Table 12, a column weighs {{ own.heaviest | shown('.4f') }} and the four lightest rows
          only {{ own.lightest | shown('.4f') }}. So the condition on the columns fails, although n ≤ mh.
      - rests_on: {example_conditions: refuted}
        says: >-
          Among the paper's own settings, the example misses a condition at {{ run('theory', method='scotm_certified', check='example').in_table12 }}.
      - rests_on: {example_conditions: refuted}
        provided: ["run('theory', method='scotm_certified', check='example').feasible"]
        says: The conditions are only sufficient, and the first of these problems has a plan all the same.
  first_order:
    title: The first-order condition
    sentences:
      - rests_on: {convergence_first_order: refuted}
        says: >-
          {% set own = run('theory', method='scotm_printed', check='first_order') %}In a 3 x 3 problem at the paper's usual gamma and q,
          every feasible plan has a slope of {{ own.slope_bound | shown('.3f') }} or less towards some other, where Definition III.4 asks
          for 0 or more. At the last plan of Algorithm 1 it is {{ own.slope | shown('.3f') }}.
  algorithm:
    title: Algorithm 1 and its restart rule
    sentences:
      - says: >-
          At its default settings, Algorithm 1 as printed meets the paper's tolerance without a restart in {{ ours('algorithm_own_stop') | each('.0f') }}% of
          Table 1's runs. Without the restart rule it meets that tolerance in {{ ours('algorithm_own_stop/no restart rule') | each('.0f') }}% of them.
      - says: >-
          With the rule, and with the base of epsilon at 0.8, which the paper's Table 5 also lists, Algorithm 1 needs no restart in
          {{ ours('algorithm_own_stop/the base of epsilon at 0.8') | each('.0f') }}% of those runs.
      - says: >-
          Of about 45 variants of the algorithm that we tried after we had seen the results, the closest to Table 1 is the printed form at base 0.8, from a simplex
          start, with the pairs of its copy V. At q = 0.5 it fills {{ ours('clouds_figures/closest_to_table01')[1::3] | each }}% of the plan, where the
          paper has {{ papers('clouds_figures')[1::3] | each }}%. At q = 0.1 it fills {{ ours('clouds_figures/closest_to_table01')[0::3] | each }}%,
          against {{ papers('clouds_figures')[0::3] | each }}%.
  clouds:
    title: Point clouds
    sentences:
      - rests_on: {clouds_control: reproduced, clouds_control/raw_costs: fails}
        says: >-
          With costs divided by the largest and q = 0.9, SCOTM fills its budgets, as reported. With raw costs the regulariser is too weak,
          and {{ ours('clouds_control/raw_costs') | each }}% of the entries are non-zero where full budgets have
          {{ papers('clouds_control') | each }}%. So a q near 1 needs a gamma that suits the costs.
      - says: >-
          At q = 0.9, q-DOT is {{ cells('table01', 'nonzero', method='q_dot', q=0.9, scaling='max') | each }}%
          dense with scaled costs and {{ cells('table01', 'nonzero', method='q_dot', q=0.9, scaling='raw') | each }}% with raw ones, against the paper's
          {{ cells('table01', 'nonzero', 'paper', method='q_dot', q=0.9, scaling='max') | each }}%.
      - rests_on: {clouds_figures: trend reproduced}
        says: >-
          At q = 0.5 SCOTM fills {{ ours('clouds_figures')[1::3] | each }}% of the plan, where the paper has
          {{ papers('clouds_figures')[1::3] | each }}%. At q = 0.1 it fills {{ ours('clouds_figures')[0::3] | each }}%, against
          {{ papers('clouds_figures')[0::3] | each }}%.
      - says: >-
          Our rounding, which the paper lacks, leaves some pairs without mass. With it SCOTM fills
          {{ ours('clouds_figures/our_rounding')[0::3] | each }}% of the plan at q = 0.1.
      - rests_on: {clouds_control/rounding_alone: passes, clouds_control/random_pairs: passes}
        says: Full budgets say little of the algorithm, since our rounding alone and random pairs fill them too.
      - says: >-
          At q = 0.9 the objective of SCOTM with our rounding ends {{ cells('table01', 'gap', method='scotm_rounded', q=0.9, scaling='max') | span('.2g') }} above the certified bound, the rounding alone
          {{ cells('table01', 'gap', method='scotm_finish', q=0.9, scaling='max') | span('.2g') }}, and the certified solver
          {{ cells('table01', 'gap', method='scotm_certified', q=0.9, scaling='max') | span('.1g') }}, each on average over the seeds.
      - rests_on: {clouds_structured: trend reproduced}
        says: >-
          Structured OT grows sparser with its regions, as reported. Its values depend on a discount that we had to choose, so only that trend
          can be compared.
      - says: >-
          With its original solver stopped early, which we tried after we had seen the results, structured OT fills
          {{ ours('clouds_structured/mirror_prox') | each('.0f') }}% of the plan with 2 to 8 regions, where the paper has {{ papers('clouds_structured') | each('.0f') }}%.
  courses:
    title: Course allocation
    sentences:
      - says: >-
          On generated rankings that we fitted to the paper's values for KMB, SCOTM differs from the better baseline by
          {{ leads('courses_quality', 0) | each('+z.1f') }} points in top-1, and by {{ leads('courses_quality', 1) | each('+z.1f') }} in top-5, at 10, 20 and 40 seats.
      - provided: ["ours('courses_quality/umass_survey') | min > papers('courses_quality') | max"]
        says: >-
          On the real UMass survey, SCOTM's top-1 is {{ ours('courses_quality/umass_survey', 0) | each }}%, and the better of KMB's and LBF's is
          {{ rivals('courses_quality/umass_survey', 0) | each }}%. These students compete far less than the paper's, whose
          top-1 is at most {{ papers('courses_quality', 0) | max | shown }}%.
      - says: >-
          Ties alone can move top-5. On the generated rankings, matchings with the same best score have a top-5 as low as
          {{ cells('table02', 'top5', method='ties_against_top5', dataset='calibrated') | each }}% and as high as
          {{ cells('table02', 'top5', method='ties_for_top5', dataset='calibrated') | each }}%. The paper's lead over KMB is
          {{ (papers('courses_quality', 1)[0] - cells('table02', 'top5', 'paper', method='kmb', row_budget=10)[0]) | shown }} points at 10 seats.
      - rests_on: {courses_quality: inconclusive, courses_quality/pairs_from_t: passes}
        says: The claim of equal quality holds if all of the last T's entries count as pairs, but those do not keep the budgets.
      - provided:
          - >-
            cells('table02', 'preference', method='kmb') | each == cells('table02', 'preference', method='exact') | each
            == cells('table02', 'preference', method='lbf') | each
        says: >-
          Our KMB and LBF both reach the optimum of their problem, so the paper's wide gap between the two does not appear. They differ only in
          how they break ties.
      - rests_on: {courses_q: passes}
        says: As reported, q hardly matters from 0.9 up, and a small q lowers top-5.
      - rests_on: {courses_gamma_large: inconclusive}
        provided: ["judged('courses_gamma_large').primary.verdict.fails"]
        says: On our substitute data we do not see the reported decline at a large gamma.
      - rests_on: {courses_schedule_time: passes}
        says: A larger sigma0, theta or base of epsilon saves time, as reported.
  priority:
    title: Prioritised tasks
    sentences:
      - rests_on: {priority_lead/our_rounding: passes}
        says: >-
          Priority by weights works. In the feasible plans of SCOTM with our rounding, the prioritised tenth of the tasks gets
          {{ ours('priority_lead/our_rounding') | span }}% of the pairs, against
          {{ rivals('priority_lead') | span }}% from the better of KMB and LBF, which are not told of priorities.
      - says: >-
          Without our rounding the prioritised tasks get {{ ours('priority_lead') | span }}% of the pairs. The high shares are no success: at the
          higher priorities Algorithm 1 often stalls short of the paper's tolerance, and leaves other tasks with few pairs or none.
      - says: >-
          The paper gives no gamma here. At 0.1 the prioritised tasks fill {{ cells('table12', 'psmbpp', method='scotm_penalty', h=6) | span }}% of their
          budgets at h = 6, where it has {{ cells('table12', 'psmbpp', 'paper', method='scotm_penalty', h=6) | span }}%.
      - says: >-
          At gamma = 0.02 and n = 128 their share
          is {{ ours('priority_rises/gamma_002')[3:6] | each }}% at h = 6, 7 and 8, where the paper has {{ papers('priority_rises')[3:6] | each }}%.
      - provided: ["ours('priority_rises/gamma_002', 1)[6:] | min > 99"]
        says: At that gamma and n = 512, their budgets are still full at every h.
      - says: >-
          An exact matching with a lower limit of h gives the same guarantee. At n = 128 its pairs cost
          {{ cells('table12', 'mean_cost', method='exact_minimum', n=128) | span('.3f') }} on average, and SCOTM's
          {{ cells('table12', 'mean_cost', method='scotm_penalty', n=128) | span('.3f') }}.
  speed:
    title: Speed
    sentences:
      - says: >-
          With plain NumPy on both sides, Algorithm 1 takes {{ cells('table13', 'seconds', method='scotm_textbook', n=128) | each }} s at n = 128 and
          our KMB {{ cells('table13', 'seconds', method='kmb_textbook', n=128) | each }} s. The paper has
          {{ cells('table13', 'seconds', 'paper', method='scotm_textbook', n=128) | each }} and
          {{ cells('table13', 'seconds', 'paper', method='kmb_textbook', n=128) | each }} s, on its own code and machine.
      - says: >-
          In optimised code Algorithm 1 takes {{ cells('table13', 'seconds', method='scotm_printed', n=128) | each('.2g') }} s, KMB
          {{ cells('table13', 'seconds', method='kmb', n=128) | each('.2g') }} s, and a min-cost flow for the same matching
          {{ cells('table13', 'seconds', method='exact', n=128) | each('.2g') }} s.
      - says: >-
          At n = 512 our compiled SCOTM takes {{ cells('table12', 'seconds', method='scotm_penalty', n=512) | span('.2g') }} s, KMB
          {{ cells('table12', 'seconds', method='kmb', n=512) | each('.2g') }} s and LBF {{ cells('table12', 'seconds', method='lbf', n=512) | each('.2g') }} s.
  proteins:
    title: Protein networks
    sentences:
      - rests_on: {proteins_networks: reproduced}
        says: Our five networks have exactly the paper's numbers of edges.
      - rests_on: {proteins_lead: not reproduced}
        says: >-
          On CE-SC at a budget of 512, F1 is {{ cells('table07', 'f1', method='scotm_penalty', pair='CE-SC') | each }} for SCOTM and
          {{ cells('table07', 'f1', method='scotm_certified', pair='CE-SC', cost='sequence') | each }} for the certified solver, against the paper's
          {{ cells('table07', 'f1', 'paper', method='scotm_penalty', pair='CE-SC') | each }}. Random pairs get
          {{ cells('table07', 'f1', method='random_pairs', pair='CE-SC') | each }}. The certified plan's objective is within
          {{ cells('table07', 'gap', method='scotm_certified', pair='CE-SC', cost='sequence') | each('.1g') }} of the optimum.
      - rests_on: {proteins_lead: not reproduced}
        says: >-
          The budgets hold {{ cells('table07', 'places', pair='CE-SC') | each(',.0f') }} pairs, and only
          {{ cells('table07', 'scored', pair='CE-SC') | each(',.0f') }} have a sequence score. The rest tie, and
          {{ cells('table07', 'unscored_rate', pair='CE-SC') | each }}% of them are true. The paper's F1 needs
          {{ cells('table07', 'rate_needed', pair='CE-SC') | each('.0f') }}% of those chosen to be true.
      - rests_on: {proteins_lead: not reproduced}
        says: >-
          Spreading the scores over the networks, which is our extension, gives
          {{ cells('table07', 'f1', method='scotm_certified', pair='CE-SC', cost='spread') | each }}.
      - says: >-
          Ties alone can move F1. If the pairs without a score are preferred in the order of the proteins' sums of scores, the certified solver's F1 on CE-SC is
          {{ cells('table07', 'f1', method='scotm_certified', pair='CE-SC', cost='ordered') | each }}, and q-DOT's with the paper's costs is
          {{ cells('table07', 'f1', method='q_dot', pair='CE-SC') | each }}.
      - says: >-
          The paper's tolerance is absolute, so on CE-SC it is met while {{ cells('table07', 'mass_off_pairs', method='scotm_penalty', pair='CE-SC') | each('.0f') }}%
          of the mass still lies outside SCOTM's pairs.
      - rests_on: {proteins_baselines: passes}
        says: As reported, the network simplex and sparsity-constrained OT match too few pairs, and q-DOT too many.
  ceiling:
    title: The ceiling on the proteins' recall
    sentences:
      - provided: *exchanged
        says: >-
          At budgets of 32 to 1024 the ceiling is {{ cells('table09', 'recall_ceiling') | each }}%.
      - provided: *exchanged
        says: >-
          The paper's columns for 64 and 128 each imply the other's number of pairs, so they may have been exchanged. If so, all six agree with full
          budgets on our nodes and labels to within {{ cells('table09', 'ratio_excess') | map('abs') | max | round(0, 'ceil') | shown('.0f') }}%, which
          supports our reading of those.
      - provided: *exchanged
        rests_on: {proteins_lead: not reproduced}
        says: >-
          {% set shares = cells('table09', 'share_of_ceiling') %}Its recalls at 32 and 128 are then {{ shares[:2] | each('.0f') }}% of the ceiling on our nodes
          and labels, and the other four {{ shares[2:] | span('.0f') }}%. With sequence costs ours are {{ cells('table09', 'recall', method='scotm_certified', cost='sequence') | each }}%.
          We do not know the reason for the difference, and its labels and costs may differ from ours.
      - provided: *exchanged
        says: >-
          With the two columns exchanged, the paper's F1 at budgets of 32 and 128 is {{ cells('table09', 'f1', 'paper', method='scotm_certified', cost='sequence')[:2] | each }},
          and the certified solver's is {{ cells('table09', 'f1', method='scotm_certified', cost='sequence')[0:3:2] | each }}.
  coil20:
    title: Object recognition
    sentences:
      - says: >-
          With 0 to 30% of a skeleton's points removed, the certified solver recognises {{ ours('coil_lead') | each }}% of the views, and the best
          baseline {{ rivals('coil_lead') | each }}%. The paper has {{ papers('coil_lead') | each }}% for SCOTM, on its own skeletons.
      - says: The paper's own algorithm recognises {{ ours('coil_lead/working_form') | each }}%.
      - provided: ["preset == 'paper'"]
        says: >-
          {% set rates = cells('table10', 'rate', method='network_simplex') %}{% set theirs = cells('table10', 'rate', 'paper', method='network_simplex') %}Plain
          transport loses {{ (rates[0] - rates[-1]) | shown }} points over that range here, and {{ (theirs[0] - theirs[-1]) | shown }} in the paper.
      - says: >-
          With 30% removed, q-DOT recognises {{ cells('table11', 'rate', method='q_dot', gamma=0.01) | each }}% of Table 11's queries, where the paper has
          {{ cells('table10', 'rate', 'paper', method='q_dot', removal=0.3) | each }}%. At ten times the gamma it recognises
          {{ cells('table11', 'rate', method='q_dot', gamma=0.1) | each }}%. That is the same as costs ten times smaller, and the paper does not give its scale.
      - says: >-
          Over Table 11's budgets and gammas the certified solver's rate runs from {{ ours('coil_sensitivity') | span }}%, and the paper's from
          {{ papers('coil_sensitivity') | span }}%.
      - says: >-
          With costs 16 times larger, that table's corners run from
          {{ ours('coil_sensitivity/scale_64') | span }}%.

# Captions. The first sentence says what is drawn, and the others what to see.
figures:
  figure1_matched_points:
    title: "Figure 1: one-to-one and many-to-many matching"
    sentences:
      - says: >-
          Two generated clouds, with the pairs on the left and the plan on the right. Plain transport gives each point one partner, and SCOTM up to
          its budget.
  figure2_clusters:
    title: "Figure 2: many-to-many against cluster-to-cluster matching"
    sentences:
      - says: >-
          Three matchings of the same generated rankings. In the middle one, all students of a cluster take the same courses.
      - rests_on: {clusters_subset: passes}
        says: >-
          That lowers the best score from {{ ours('clusters_subset') | each }} to {{ rivals('clusters_subset') | each }}.
  figure3_plans:
    title: "Figure 3a: the plans of Table 1, with scaled costs"
    sentences:
      - says: The baselines are on top, and below them each way of solving the paper's problem has a row.
      - rests_on: {clouds_control: passes}
        provided: ["cells('table01', 'nonzero', method='q_dot', q=0.9, scaling='max') | min > 80"]
        says: At q = 0.9 the band of pairs widens with the budget, while q-DOT, which has no budget, is nearly dense.
  figure3_plans_raw:
    title: "Figure 3b: the same plans, with raw costs"
    sentences:
      - says: The same clouds and settings, without dividing the costs by the largest.
      - rests_on: {clouds_control/raw_costs: fails}
        says: The regulariser is weaker beside these costs, so larger budgets stay unfilled.
  figure4_convergence:
    title: "Figure 4a: how each solver approaches the optimum"
    sentences:
      - says: >-
          The objective above the certified bound, and the residual, by iteration. A star is the certified solver's feasible plan, and a jump in a printed form's last
          point is its restart.
  figure4_endings:
    title: "Figure 4b: where Algorithm 1 as printed ends usefully"
    sentences:
      - says: Each cell is a schedule, and is darker where more runs meet the paper's tolerance with no restart.
      - says: Compare the framed default with the smaller epsilons below it, and the smaller bases to its right.
  figure5_sensitivity:
    title: "Figure 5: course allocation by q and gamma"
    sentences:
      - says: The values of Tables 3 and 4. A flat curve is a setting that does not matter; note the narrow vertical scales.
  figure6_precision_recall:
    title: "Figure 6: precision and recall on the proteins"
    sentences:
      - says: A curve runs through the budgets of Table 9, and a single mark is a baseline of Table 7.
      - provided:
          - "cells('table09', 'precision', method='scotm_certified', cost='sequence')[2:] | max < 10"
          - "cells('table09', 'precision', 'paper', method='scotm_certified', cost='sequence')[2:] | min > 20"
        says: The paper's curve lies far above ours from its third point on.
  figure7_recognition:
    title: "Figure 7: recognition as points are removed"
    sentences:
      - says: Our rates are on the left, and the paper's on the right, on the same scale.
      - provided: ["cells('table10', 'rate') | max - cells('table10', 'rate') | min < 15"]
        says: Our methods lie close together, where the paper's fan out.
  figure8_skeletons:
    title: "Figure 8: three queries and the views that they pick"
    sentences:
      - says: Each row is a damaged query, and each column a method. The count of pairs under a picture shows how far the method spreads a point's mass.
