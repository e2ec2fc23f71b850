// Only definitions, proofs and method are written here. What rests on a run is in data/conclusions.yaml.

#import "parts.typ": *

#let paper = "Many-to-Many Matching via Sparsity Controlled Optimal Transport"
#set document(title: "A reproduction of " + paper, date: none)
#set page(paper: "a4", margin: (x: 2.1cm, y: 2.2cm), numbering: "1")
#set text(size: 10pt, lang: "en", region: "gb")
#set par(justify: true, leading: 0.55em, spacing: 0.9em)
#set heading(numbering: "1.1")
#show heading.where(level: 1): set text(size: 12pt)
#show heading.where(level: 2): set text(size: 10pt)
#set place(clearance: 1.2em)
#show figure.caption: set text(size: 8.5pt)
#show figure.caption: set align(left)
// The shared paragraphs spell these out.
#let greek = (
  gamma: $gamma$, epsilon: $epsilon$, theta: $theta$, rho: $rho$, eta: $eta$, lambda: $lambda$, sigma: $sigma$, sigma0: $sigma_0$,
)
#show regex("\b(?i:" + greek.keys().join("|") + ")\b"): word => greek.at(lower(word.text))

#let inner(x, y) = $chevron.l #x, #y chevron.r$
#let statement(name, body) = block(inset: (x: 1em), above: 1.2em, breakable: false, sticky: true)[*#name.* #body]
#let proof(body) = [_Proof._ #body #h(1fr) $square$]

#let notice(body) = block(fill: rgb("#fff6d9"), inset: 6pt, width: 100%, text(size: 9pt, body))

#align(center)[
  #par(justify: false, text(size: 15pt)[A reproduction of \ #emph(paper)])

  The SCOTM reproduction contributors
]

#block(inset: (x: 0.8cm), text(size: 9.5pt)[
  *Abstract.* We reimplemented the method of Liu et al. [1] from their paper alone, without asking for their code, and examined #results.claims.len() of their claims.
  We revised some of our criteria for judging the claims after we had seen results.
  #results.passages.subject.text

  #paragraphs("summary")
])

#if results.earlier {
  notice[*This article uses runs from an earlier release of our code.* That release stopped the paper's algorithm early and rounded its answer
    to a valid matching, so some results are missing. Here, today's rules judge the paper's claims on those runs.]
}

#if results.preset != "paper" or results.stand_ins.len() > 0 {
  notice[
    *This is not our full study.*
    #if results.preset != "paper" [It is a small version, whose reduced experiments can show a trend at most.]
    #if results.stand_ins.len() > 0 [Generated data replaced some real data, and supports no claim: #results.stand_ins.join(", ").]
    Every paragraph that these runs do not support is left out.
  ]
}

// The overview shrinks to the room that is left on the first page.
#block(height: 1fr, layout(room => {
  let caption = results.passages.overview.text
  let spare = room.height - measure(figure(rect(height: 0pt), caption: caption), width: room.width).height
  figure(image("overview.pdf", width: 100%, height: spare, fit: "contain"), caption: caption)
}))
#pagebreak()

= The problem and the paper's algorithm

In a many-to-many matching, each of $m$ sources and $n$ targets may have several partners, up to its _budget_. For example, students take
several courses, and tasks need several agents. The paper poses this as optimal transport. Each source and each target has a weight, and a _plan_
$T >= 0$ moves the sources' weights $a$ to the targets' weights $b$ at the costs $C$. The non-zero entries of the plan are the pairs of the
matching. With the budgets $r$ and $c$, the problem is

$
  min_T G(T) = inner(C, T) + gamma sum_(i j) phi(T_(i j)) quad "such that" quad
  T bold(1) = a, quad T^top bold(1) = b, quad norm(T_(i dot))_0 <= r_i, quad norm(T_(dot j))_0 <= c_j.
$

Here $norm(dot)_0$ counts non-zero entries, and a plan that meets all four constraints is _feasible_. The second term of $G$ is a regulariser, in which
$phi(t) = t (log_q t - 1) \/ (2 - q)$, $log_q t = (t^(1-q) - 1) \/ (1 - q)$ and $0 <= q < 1$. The paper calls $-sum phi$ the deformed
#box[$q$-entropy]. Without it, the best plan is nearly one-to-one. With $q$ near 1 it spreads the mass, so that the budgets fill. The objective is
convex, but the budgets make the feasible set a union of many polytopes. The paper writes $rho$ for a budget that all points share.

The paper solves this problem with a penalty method, its Algorithm 1. The plan $T$ keeps its row sums, and three copies $U$, $V$ and $W$ keep the
column sums, the rows' budgets and the columns' budgets. The algorithm works in _stages_, and stage $k$ lowers
$ J = G(T) + sigma_k / 2 (norm(T - U)^2 + norm(T - V)^2 + norm(T - W)^2), quad sigma_k = sigma_0 theta^k, $
by projected gradient steps, until a step moves $T$ by at most $epsilon_k$. Each stage multiplies that threshold by a constant below 1, which the paper calls the
_base_. Before each stage, a _restart rule_ returns to the feasible start $T_0$ if a trial step leaves $J$ above $G(T_0)$. The algorithm ends when
$T$ is within a tolerance of $10^(-4)$ of its copies.

= The central claims

@central gives our verdict on the claims that matter most, and the appendix lists all #results.claims.len(). Of these, we count
#results.counts.at("reproduced") as reproduced, and #results.counts.at("trend reproduced") more as reproduced in their trend. We count
#results.counts.at("not reproduced") as not reproduced and #results.counts.at("refuted") as refuted. The evidence is inconclusive for
#results.counts.at("inconclusive"), and our runs cannot test #results.counts.at("not testable"). This article numbers its own tables and figures,
and each caption says which of the paper's it answers.

#float("central", central-claims, table, placement: none)[*The paper's central claims.*]

= How we judged the claims

*Solvers.* We ran Algorithm 1 exactly as printed, and tested our fast code for it, stage by stage, against a plain NumPy version that follows the paper
line by line. Because its restart rule undoes the progress of most runs, we also ran the algorithm without that rule, and our tables call this version SCOTM.
Its last $T$ still exceeds the budgets, so we take as its pairs those that $V$ and $W$ share. A separate row shows SCOTM followed by _our rounding_,
which makes its plan feasible. Finally, we wrote a _certified solver_ for the same problem, which @certified describes. It may decide a claim about the
problem, but never one about the paper's algorithm or its speed. One program, which shares no code with the solvers, scores every plan.

*Choices that the paper leaves open.* The paper does not say how it scales costs, which matrix holds the pairs, or how it prepares its data. We call each
way to settle such a choice a _reading_ of the paper, and we judge most claims under several. The main reading follows the paper's words. Where they are
silent, it usually takes the choice under which the paper's _baselines_, the methods that it compares with, come closest to their reported values. The main
exceptions are that we leave out the restart rule, and that we chose the scale of the images' costs on the database of images alone. Earlier runs and small trials
informed the list of readings, which was then fixed before this run.

*Verdicts.* A statement that has a short proof is judged by that proof. Every other claim has a rule whose tolerance follows from its wording, and we compare
methods by paired 95% intervals over random seeds or over objects. A claim is _reproduced_ if its rule holds under the main reading, on the paper's data and
sizes. Only its _trend is reproduced_ if the direction holds but the values differ, or if the evidence rests on substitute data or on a baseline that we rebuilt.
A claim is _not reproduced_ only if it fails under every reading, and at least two of those use the paper's data and sizes. Any other failure is _inconclusive_,
and so is a difference within the noise. A claim is _refuted_ by a computed counterexample, and is _not testable_ if it needs data or runs that we lack.
We also put random matchings, and our rounding alone, through the rules. A test that they pass too is no evidence for the paper's algorithm.

*Data.* We generated the point clouds and the prioritised tasks by the paper's recipes. In place of its survey of Harvard students, we use generated rankings
and a survey from UMass Amherst [2]. The protein networks come from IsoBase [3], and the images are those of COIL-20 [4].

= The experiments

#finding("clouds", papers-table("table01_sparsity", 1, size: 7pt, gap: 2.6pt))
#finding("algorithm", setting: [
  A restart makes the four matrices agree at once, so we count a run as converged only if it meets the tolerance without one.
], picture(
  "figure4_endings",
  [Where the printed algorithm converges without a restart. The paper has no such figure.],
  [shows at which settings the printed algorithm does so.],
))
#finding("rounding")
#finding("courses", papers-table("table02_course_allocation", 2))
#finding("course_ties")
#finding("priority", papers-table("table12_priority", 12))
#finding("speed")
#finding("objects", picture(
  "figure7_recognition",
  [Our answer to the paper's Table~10.],
  [answers the paper's Table~10.],
  width: 92%,
))
#finding("proteins", papers-table("table07_protein_matching", 7))
#finding("protein_ties")
#finding("ceiling", papers-table("table09_protein_budget", 9))

= The theory

The paper's proofs were not in the source that we had, so we checked only its statements. All theorems and examples keep the paper's numbers.

#finding("theory")

The proofs follow, with those of the paper's remarks.

#for claim in results.claims.filter(claim => claim.proof != "") {
  statement([The paper's #claim.place], claim.says)
  proof(claim.proof)
}

== The condition in Example III.3

Theorem III.1 guarantees a plan if no row outweighs the $r - 1$ lightest columns, and no column outweighs the $c - 1$ lightest rows. Example III.3 gives
each column the weight $1 \/ n$, each of $k$ prioritised rows the weight $h \/ n$ with $h < r$, and the other rows equal shares
$alpha = (1 - k h \/ n) \/ (m - k)$ of the rest. It states that $n <= m h$ is enough for both conditions.

#paragraphs("example")

#statement("Corrected statement")[
  Let $k h < n$ and $c - 1 <= m - k$. Both conditions hold if $n <= m h$ _and_ $(c - 1)(n - k h) >= m - k$.
]
#proof[
  $n <= m h$ is equivalent to $alpha <= h \/ n$. The heaviest row then weighs $h \/ n <= (r - 1) \/ n$, which is the first condition. The $c - 1$
  lightest rows weigh $(c - 1) alpha$, which is at least $1 \/ n$ exactly when the added inequality holds.
]

== The first-order condition in Theorem III.5

Theorem III.5 states that every limit point $hat(T)$ of Algorithm 1 meets Definition III.4, which asks that $inner(nabla G(hat(T)), T' - hat(T)) >= 0$ for _every_
feasible $T'$. For a convex $G$, this makes $hat(T)$ optimal over the convex hull of the feasible set, and no feasible plan need be optimal there.

Take $m = n = 3$, uniform weights, $C = 0$, $gamma > 0$ and budgets of 2. The six permutation plans are feasible, and their mean is the plan $E$ whose nine entries are equal.
By convexity, the mean slope from any $T$ towards them is $inner(nabla G(T), E - T) <= G(E) - G(T)$. A feasible $T$ has at most six non-zero entries, so $G(T) > G(E)$, and some
slope is negative.

#paragraphs("first_order")

#statement("Corrected statement")[
  Let each stage of Algorithm 1, with its restart rule, end at a $T_k$ whose copies are its projections, and at which $inner(nabla_T J, T - T_k) >= -delta_k norm(T - T_k)$ for all $T >= 0$
  with the row sums $a$, where $delta_k -> 0$. Then every limit point $hat(T)$ is feasible, and minimises $G$ among the plans _on its own support_, which are those that use no other pairs.
]
#proof[
  The restart rule keeps $J <= G(T_0)$ while $sigma_k -> infinity$, so the four matrices share their limit, which is therefore feasible. Let $S$ be
  its support, and let $D$ vanish outside $S$ and have zero row and column sums. For large $k$ along the subsequence, the entries of $T_k$ on $S$ are positive and the
  largest of their rows and columns. There $V$ and $W$ equal $T_k$, and $U$, being positive too, differs from it by one constant for each column. Hence
  $inner(nabla_T J, D) = inner(nabla G(T_k), D)$. As $T_k plus.minus t D >= 0$ for a small $t$, this is at most $delta_k norm(D)$ in size. So
  $inner(nabla G(hat(T)), D) = 0$, and $G$ is convex.
]

The corrected statement assumes that the stages are solved ever more closely. The paper's test on the length of a step does not by itself
ensure that, because steps shrink as $sigma_k$ grows. A step of length $epsilon_k$ bounds $delta_k$ only by a multiple of $sigma_k epsilon_k$, which tends to zero only if
$theta$ times the base is below 1. That holds for one of the twelve such pairs of settings in the paper's Table 5. The conclusion is also weak, because it holds
for every plan that is a vertex of the transport polytope.

= A solver that proves its answer <certified>

A poor result may come from the problem as it is posed, or from an algorithm that fails to solve it. To tell these apart, we need a lower bound on the optimum. Let
$exp_q u = max(1 + (1 - q) u, 0)^(1 \/ (1 - q))$, and let
$ w(s) = max_(t >= 0) (s t - gamma phi(t)) = gamma / (2 - q) (exp_q (s \/ gamma))^(2 - q) $
be the conjugate of the regulariser. The maximum is at $t = exp_q (s \/ gamma)$, since $phi' = log_q$.

#statement("Theorem")[
  Take any potentials $f$ and $g$ and any multipliers $lambda, mu >= 0$, and write $w_(i j) = w(f_i + g_j - C_(i j))$. Every feasible plan has
  $ G(T) >= L = f dot a + g dot b - lambda dot r - mu dot c - sum_(i j) max(w_(i j) - lambda_i - mu_j, 0). $
]
#proof[
  Let $S$ be the support of $T$. As $T$ meets its marginals and $phi(0) = 0$,
  $ G(T) = f dot a + g dot b - sum_((i, j) in S) ((f_i + g_j - C_(i j)) T_(i j) - gamma phi(T_(i j))) >= f dot a + g dot b - sum_((i, j) in S) w_(i j). $
  Each $w_(i j)$ is at most $lambda_i + mu_j + max(w_(i j) - lambda_i - mu_j, 0)$. Row $i$ has at most $r_i$ pairs in $S$ and column $j$ at most $c_j$, so over $S$
  the multipliers sum to at most $lambda dot r + mu dot c$. The last terms are not negative, so their sum may run over all pairs.
]

The bound $L$ is concave. Our solver maximises it by Newton's method on a few candidate pairs for each point, and smooths the maximum in the last term over a width
that it gradually narrows. A pass over all pairs evaluates $L$ exactly, and adds the pairs that lower it to the candidates. The solver then picks the pairs with the
greatest sum of $w_(i j)$ within the budgets, and exchanges some if they cannot carry the weights. On those pairs the problem is convex, and
the same Newton steps fit the masses. The plan comes with $f$, $g$, $lambda$ and $mu$, so anyone can check the gap $G(T) - L$ in a few lines of code.

The gap need not close. The bound lets a row have a fractional number of pairs, and it does not see the packing problem that very tight budgets pose.
The solver always reports the gap, however wide it is.

= #results.passages.trust.title

#paragraphs("trust")

We tried some readings only on a subset of the data, which the report states in each case, and all times come from one machine.

= #results.passages.questions.title

The authors took no part in this work, and have not been asked these questions. Their answers could change our verdicts.

#enum(..results.passages.questions.paragraphs.map(((_, body)) => body))

#heading(numbering: none)[Code, data and references]

Every measured number in this article is filled in from #results.runs stored runs#if results.dates != "" [, dated #results.dates]
(commit #results.commits.map(raw).join(", ")).
At that commit, the command #raw("snakemake all --config preset=" + results.preset + " data=real") performs them again. It then writes this article, and a report
with each claim's rule and values.

#text(size: 9pt, enum(
  numbering: "[1]",
  [W. Liu, H. Bao, M. Yamada, Z. Huang, N. Zheng and H. Qian. Many-to-many matching via sparsity controlled optimal transport. arXiv:2503.24204, 2025.],
  [P. Navarrete Diaz, G. Bissias and Y. Zick. Course allocation data, Fall 2024. Fair and Explainable Decision Making lab, UMass Amherst.],
  [D. Park, R. Singh, M. Baym, C.-S. Liao and B. Berger. IsoBase. _Nucleic Acids Research_ 39, 2011.],
  [S. A. Nene, S. K. Nayar and H. Murase. Columbia Object Image Library (COIL-20). Technical report CUCS-005-96, Columbia University, 1996.],
))

#heading(numbering: none)[Appendix: every claim]

The last three columns count the readings under which we tried a claim, and those under which it passes and fails. Under the others, it is undecided.

#all-claims
