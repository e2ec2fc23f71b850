// Only definitions, proofs and method are written here. What rests on a run is in data/conclusions.yaml.

#import "parts.typ": *

#let title = [A reproduction of _Many-to-Many Matching via Sparsity Controlled Optimal Transport_]
#set document(title: title, date: none)
#set page(paper: "a4", margin: (x: 2.1cm, y: 2.2cm), numbering: "1")
#set text(size: 10pt, lang: "en", region: "gb")
#set par(justify: true, leading: 0.55em, spacing: 0.9em)
#set heading(numbering: "1.1")
#show heading.where(level: 1): set text(size: 12pt)
#show heading.where(level: 2): set text(size: 10pt)
// The shared sentences spell these out.
#show regex("\b(gamma|epsilon|theta|rho|sigma0)\b"): word => (
  gamma: $gamma$, epsilon: $epsilon$, theta: $theta$, rho: $rho$, sigma0: $sigma_0$,
).at(word.text)

#let inner(x, y) = $chevron.l #x, #y chevron.r$
#let statement(name, body) = block(inset: (x: 1em), breakable: false)[*#name.* #body]
#let proof(body) = [_Proof._ #body #h(1fr) $square$]

#align(center)[
  #par(justify: false, text(size: 15pt, hyphenate: false, title))

  The SCOTM reproduction contributors

  #text(size: 9pt)[#results.runs runs of the preset #raw(results.preset)#if results.dates != "" [, made on #results.dates],
    at commit #results.commits.map(raw).join(", ")]
]

#if results.earlier {
  block(fill: rgb("#fff6d9"), inset: 8pt, width: 100%)[
    *An earlier release made these runs, and today's rules judge them here.* They lack the rows that are now named SCOTM.
  ]
}

#if results.preset != "paper" or results.stand_ins.len() > 0 {
  block(fill: rgb("#fff6d9"), inset: 8pt, width: 100%)[
    *This is not the published study.*
    #if results.preset != "paper" [Its preset shrinks the experiments, so they support a trend at most.]
    #if results.stand_ins.len() > 0 [Generated stand-ins replaced #results.stand_ins.join(", "), and support no claim.]
    Every sentence that these runs do not support is left out.
  ]
}

#block(inset: (x: 1.2cm, y: 4pt), text(size: 9.5pt)[
  *Abstract.* We reimplement the paper of Liu et al. [1] from its text. #says("subject") We judge #results.claims.len() of its
  claims by fixed rules, most of them under several readings of what the paper leaves open. #says("summary") We also give a solver
  for the same problem that proves how far each plan is from optimal, which tells the limits of the formulation from those of an
  algorithm.
])

= The problem

In a many-to-many matching, each of $m$ sources and $n$ targets may have several partners, up to its _budget_: students take
courses, and tasks need agents. The paper poses this as optimal transport. Given costs $C$, weights $a$ and $b$ of equal total,
and budgets $r$ and $c$, it seeks a plan $T >= 0$ whose non-zero entries are the pairs:

$
  min_T G(T) = inner(C, T) + gamma sum_(i j) phi(T_(i j)) quad "such that" quad
  T bold(1) = a, quad T^top bold(1) = b, quad norm(T_(i dot))_0 <= r_i, quad norm(T_(dot j))_0 <= c_j.
$

Here $phi(t) = t (log_q t - 1) \/ (2 - q)$ with $log_q t = (t^(1-q) - 1) \/ (1 - q)$ and $0 <= q < 1$, so that $-sum phi$ is the deformed
#box[$q$-entropy]. Without it the optimum is nearly one-to-one. With $q$ near 1 it spreads the mass, and the budgets fill. The objective is
convex, but the budgets make the feasible set a union of polytopes. The paper writes $rho$ for a budget that all points share.

The paper's Algorithm 1 is a penalty method. $T$ keeps its row sums, and three copies $U$, $V$ and $W$ keep the column sums, the row
budgets and the column budgets. Stage $k$ lowers
$ J = G(T) + sigma_k / 2 (norm(T - U)^2 + norm(T - V)^2 + norm(T - W)^2), quad sigma_k = sigma_0 theta^k, $
by projected gradient steps, until one moves $T$ by at most $epsilon_k$. That tolerance shrinks by a constant _base_ in each stage. Before a
stage, a _restart rule_ returns to the feasible start $T_0$ if a trial step leaves $J$ above $G(T_0)$.

= The central claims

#central-claims

Of all #results.claims.len() claims, #results.counts.pairs().map(((word, count)) => [#count #verdict(word)]).join(", ", last: " and ").
The appendix lists them. Tables and figures keep the numbers that they have in our report, which for tables are the paper's.

= How the claims are judged

*Three solvers.* The _printed form_ is Algorithm 1 as it stands, tested stage by stage against a plain NumPy version that follows the paper
line by line. The _working form_, which our tables call SCOTM, is the same algorithm without the restart rule. It therefore needs no feasible start, and
begins at $a b^top$. It runs until the paper's tolerance is met, or until its residual has stopped falling, and its pairs are those that $V$ and $W$ share.
The last $T$ of either form is only nearly feasible, so a second row shows SCOTM with _our rounding_ to a feasible plan.
The _certified solver_ of @certified is ours. It may judge a claim about the formulation, but never one about the
paper's algorithm or its speed. One scorer, which shares no code with the solvers, checks every plan.

*Readings.* A reading is a choice that the paper leaves open, or a value that it lists itself: the scale of the costs, the base of
$epsilon$, the matrix whose entries are the pairs, the level of the ontology, the sampling of a skeleton. The primary reading follows the
paper's words, and where they are silent the fit of its _baselines'_ values, as in scaling the clouds' costs. There are two exceptions: the working form
is primary, since the restart rule undoes the progress of most runs, and we chose COIL-20's scale on the database views alone. Earlier runs and small trials
informed the list, which was then fixed before this run. A reading that we chose after we had seen its outcome is marked as found after the fact.

*Rules.* A statement that has a short proof is judged by that proof, which @proofs gives. Every other claim has a rule whose tolerance follows from its wording.
Leads and flatness are judged by paired 95% intervals, over seeds or
objects. A claim is _reproduced_ if its rule holds under the primary reading, on the paper's data and sizes. It is a _trend_ if only the direction holds, or the
evidence rests on a substitute or a reconstruction. Either pass names the readings under which it fails. A claim is _not reproduced_ only if it fails
under every reading, two or more of them on the paper's data and sizes. Any other failure is _inconclusive_, and so is a difference
within the noise. _Refuted_ means a computed counterexample, and _not testable_ a reported value that needs the paper's own data. Two negative controls,
random pairs and the rounding alone, go through the rules about the method. A pass that a control gets too, or that needs our rounding, is no evidence for the algorithm.
Some rules were revised after results had been seen: we added the intervals,
the controls and the verdict _inconclusive_, and changed how speed and the theorems are judged.

*Data.* The point clouds and the prioritised tasks are generated by the paper's recipes. Generated rankings, which we fitted to its values for one
baseline, and the UMass course survey [2] are substitutes for its Harvard survey. The protein networks come from IsoBase [3], and the images are COIL-20 [4].

= What held, and what depends on a reading

#finding("theory")[
  Theorem III.1 gives conditions under which a plan exists, III.2 a least number of pairs for a heavy point, and III.5 the convergence of Algorithm 1.
]
#finding("algorithm")[A restart makes the four matrices agree at once, so meeting the tolerance after one is no sign of progress.]
#picture("figure4_endings")
#finding("clouds")[
  Two small clouds are matched by plain transport (N.S.), structured OT (SOT), the same objective without budgets ($q$-DOT), sparsity-constrained OT (S.C.) and
  SCOTM, whose values we list for budgets of 2, 4 and 6.
]
#papers-table("table01_sparsity", "Table 1: non-zero entries of the plans", size: 7pt, gap: 2.6pt)
#finding("courses")[
  We read top-$k$ as the share of students who get one of their $k$ favourite courses. The baselines match without weights: KMB by the Hungarian method with backtracking,
  and LBF by a logarithmic barrier.
]
#papers-table("table02_course_allocation", "Table 2: course allocation")
#finding("priority")[
  Weights should give a tenth of $n$ tasks at least $h$ agents each. PPPM is their share of the pairs, and PSMBPP the share of their budgets that is filled.
]
#finding("speed")[The paper timed its own Python, so we compare like with like, and then the fastest code that we have.]
#papers-table("table12_priority", "Table 12: prioritised tasks")
#finding("coil20")[
  A view of an object is reduced to the points of its skeleton, and picks the database view with the least objective.
]
#picture("figure7_recognition", width: 92%)

= The proteins, and a ceiling

The paper matches the proteins of two species by the similarity of their sequences. A pair is true if its proteins share a term at level five of
the Gene Ontology. It does not say what a pair without a score costs, and nearly all pairs have none. #says("proteins")

#papers-table("table07_protein_matching", "Table 7: matching the proteins of two species")

Two counts need no solver. First, the most true pairs that _any_ matching within the budgets can hold, for one who knows the labels, is a maximum
flow from the rows to the columns along the true pairs. That gives a ceiling on recall. Second, recall over precision equals matched pairs over true
pairs, so each column of the paper's Table 9 tells how many pairs it made. #says("ceiling")

#papers-table("table09_protein_budget", "Table 9: CE-SC by budget")

= The theory

== Statements with short proofs <proofs>

#for claim in results.claims.filter(claim => claim.proof != "") {
  statement(claim.place, claim.says)
  proof(claim.proof)
}

== The example's condition

Theorem III.1 guarantees a plan if no row outweighs the $r - 1$ lightest columns, and no column the $c - 1$ lightest rows. Example III.3 gives
each column the weight $1 \/ n$, each of $k$ prioritised rows $h \/ n$ with $h < r$, and the other rows equal shares
$alpha = (1 - k h \/ n) \/ (m - k)$ of the rest. It states that $n <= m h$ is enough for both conditions. #says("example")

#statement("Corrected statement")[
  Let $k h < n$ and $c - 1 <= m - k$. Both conditions hold if $n <= m h$ _and_ $(c - 1)(n - k h) >= m - k$.
]
#proof[
  $n <= m h$ is equivalent to $alpha <= h \/ n$. The heaviest row then weighs $h \/ n <= (r - 1) \/ n$, which is the first condition. The $c - 1$
  lightest rows weigh $(c - 1) alpha$, which is at least $1 \/ n$ exactly when the added inequality holds.
]

== The first-order condition

Theorem III.5 states that every limit point $hat(T)$ of Algorithm 1 meets Definition III.4: $inner(nabla G(hat(T)), T' - hat(T)) >= 0$ for _every_
feasible $T'$. For a convex $G$ this makes $hat(T)$ optimal over the convex hull of the feasible set, which no feasible plan need be.

Take $m = n = 3$, uniform weights, $C = 0$, $gamma > 0$ and budgets of 2. The six permutation plans are feasible, and their mean is the even plan $E$.
By convexity, their mean slope from any $T$ is $inner(nabla G(T), E - T) <= G(E) - G(T)$. A feasible $T$ has at most six entries, so $G(T) > G(E)$, and some
slope is negative. #says("first_order")

#statement("Corrected statement")[
  Let each stage of Algorithm 1, with its restart rule, end at a $T_k$ whose copies are its projections, and at which $inner(nabla_T J, T - T_k) >= -delta_k norm(T - T_k)$ for all $T >= 0$
  with the row sums $a$, where $delta_k -> 0$. Then every limit point $hat(T)$ is feasible, and minimises $G$ among the plans _on its own support_.
]
#proof[
  The restart rule keeps $J <= G(T_0)$ while $sigma_k -> infinity$, so the four matrices share their limit, which is therefore feasible. Let $S$ be
  its support, and let $D$ vanish outside $S$ and have zero row and column sums. For large $k$ along the subsequence, the entries of $T_k$ on $S$ are positive and the
  largest of their rows and columns. There $V$ and $W$ equal $T_k$, and $U$, being positive too, differs from it by one constant for each column. Hence
  $inner(nabla_T J, D) = inner(nabla G(T_k), D)$. As $T_k plus.minus t D >= 0$ for a small $t$, this is at most $delta_k norm(D)$ in size. So
  $inner(nabla G(hat(T)), D) = 0$, and $G$ is convex.
]

Besides the weaker conclusion, this asks that the stages be solved ever more closely. The paper's test on the length of a step does not by itself
ensure that, since steps shrink as $sigma_k$ grows. A step of length $epsilon_k$ bounds $delta_k$ only by a multiple of $sigma_k epsilon_k$, which tends to zero only if
$theta$ times the base is below 1. That holds for one of the twelve pairs in the paper's Table 5. The conclusion is weak, too: every vertex plan meets it.
The paper's proofs were not in the source that we had, so we have checked only its statements.

= A solver that proves its answer <certified>

A poor result may come from the formulation or from the algorithm. To tell them apart we need a bound on the optimum. Let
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

$L$ is concave. The solver maximises it by Newton's method on a few candidate pairs for each point, with the hinge smoothed over a width that
narrows by stages. A pass over all pairs evaluates $L$ exactly, and adds those that lower it to the candidates (column generation). The
$b$-matching with the greatest sum of $w_(i j)$ is the support, which is repaired if it cannot carry the marginals. On that support the problem is convex, and
the same Newton steps fit the masses. The plan comes with $f$, $g$, $lambda$ and $mu$, so anyone can check the gap $G(T) - L$ in a few lines.

The gap need not close. The relaxation may give a row a fractional number of pairs, and does not see the packing problem that very tight budgets pose.
A wide gap is therefore reported, and never hidden.

= Limits

#says("trust") Some readings ran on stated subsets, and the times are from one machine.

= #results.passages.questions.title

The authors took no part in this work, and have not been asked these questions. Their answers could change our verdicts.

#enum(..sentences("questions"))

#heading(numbering: none)[Code, data and references]

One command, `snakemake all --config preset=paper data=real`, makes every run, and then this article and a report with each claim's rule,
values and command. Every measured number here is filled from the stored runs.

#text(size: 9pt, enum(
  numbering: "[1]",
  [W. Liu, H. Bao, M. Yamada, Z. Huang, N. Zheng and H. Qian. Many-to-many matching via sparsity controlled optimal transport. arXiv:2503.24204, 2025.],
  [P. Navarrete Diaz, G. Bissias and Y. Zick. Course allocation data, Fall 2024. Fair and Explainable Decision Making lab, UMass Amherst.],
  [D. Park, R. Singh, M. Baym, C.-S. Liao and B. Berger. IsoBase. _Nucleic Acids Research_ 39, 2011.],
  [S. A. Nene, S. K. Nayar and H. Murase. Columbia Object Image Library (COIL-20). Technical report CUCS-005-96, Columbia University, 1996.],
))

#heading(numbering: none)[Appendix: every claim]

The second column says what a claim is about. The last counts the readings that agree with the primary one, and those tried.

#all-claims
