"""The constants that steer the certified method's driver: its stages, when they end, and its retries.

A routine that the driver calls, such as pricing or rounding, keeps its inner constants beside its code.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Schedule:
    """`w` is the regulariser's conjugate at a pair of mean mass, and the cost scale a typical difference."""

    # Continuation in the smoothing: the hinge's width tau in each stage, in units of w.
    taus: tuple[float, ...] = (0.3, 0.1, 0.033, 0.011, 0.004, 0.0013, 0.0004)
    # The first plan is made after this stage. It is made one earlier where that loses next to nothing: with
    # this many pairs, or if the hinge is already this narrow beside the scatter of the costs.
    fine_stage: int = 2
    many_pairs: int = 2_000_000
    narrow_hinge: float = 0.005
    # The costs of neighbouring points shrink as clouds grow. So from this many pairs on, the first plan waits
    # for a hinge of at most `widest_hinge` times the resolution: the typical difference among a row's
    # candidates, or `finest_share` of their mean cost if that is more.
    # Not along a curve, though: a narrow support there falls into pieces that cannot carry the marginals.
    crowded_pairs: int = 30_000
    least_dimension: float = 1.5
    widest_hinge: float = 1.5
    finest_share: float = 0.5

    # Epsilon-scaling: a regulariser weaker than `first_unit` of the cost scale is reached by this factor.
    first_unit: float = 0.02
    weakening: float = 4.0
    nearly_plain_unit: float = 1e-3  # below it, plain transport takes over once few budgets bind

    # Between two pricing passes: damped Newton steps, each by conjugate gradients.
    steps_per_pass: int = 3
    # A pass through a k-d tree is cheap while the duals are tame, and more steps on too few candidates let
    # them run off.
    steps_per_tree_pass: int = 1
    first_damping: float = 0.05
    cg_accuracy: float = 0.1
    cg_iterations: int = 100

    # A stage ends when the root mean square of the nodes' relative errors is small...
    rough_residual: float = 0.05
    fine_residual: float = 0.02
    # (a residual costs the bound more below this share of the cost scale, so the last shrinks with it)
    weak_unit: float = 0.05
    # (in a large cloud, each error that is left costs the rounding a long augmenting path)
    crowded_residual: float = 0.001
    # ...and so is the part of the bound that lies outside the candidates, in units of tau for each pair.
    # The second value counts once a pass no longer halves it. The third gives up a start that skipped stages.
    missed: float = 0.02
    stubbornly_missed: float = 0.1
    far_off: float = 10.0

    # A stage also ends when so many passes raise the bound so little, in the same units.
    flat_passes: int = 3
    flat_gain: float = 0.01
    # It has stalled if so many passes do not halve the residual, or if it ends with one this large.
    crawling_passes: int = 20
    stalled_residual: float = 0.5
    # After so many passes in one stage, the bound is tried as a proof of infeasibility.
    suspicious_passes: int = 5
    most_passes: int = 1000

    # Without a target, a gap is small below the first share of the sum of w over the plan, plus twice the
    # estimated cost of restoring its marginals, or below the second share of the cost scale.
    small_gap: float = 1e-3
    tiny_gap: float = 1e-4
    closed_gap: float = 1e-9  # of the cost scale

    # Where less than this share of the budgets bind, pricing and fitting alternate while each round leaves
    # less than `worthwhile_polish` of the gap.
    few_binding: float = 0.25
    worthwhile_polish: float = 0.8

    # A plan is attempted again above this gap, relative to what is at stake (see `retry.relative_gap`), or
    # above the second where the nodes are few. The user is warned of one that stays above the third.
    retried_gap: float = 0.08
    retried_gap_on_few_nodes: float = 0.03
    wide_gap: float = 0.25
    few_nodes: int = 40
    many_nodes: int = 1100  # on more, a plan that needed repair or a slow fit is not made again
    # One cooling makes at most so many visits, which on more nodes than these would be too thinly spread.
    most_cooling_visits: int = 300_000
    most_retried_nodes: int = 10_000
    # The last attempt takes a regulariser of this share of the candidates' spread of costs, if stronger.
    stronger_unit: float = 0.2


SCHEDULE = Schedule()
