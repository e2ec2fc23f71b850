"""The kinds of rule. Each says which values it needs, and whether they break it.

A value is None where its runs are missing or failed. `broken` looks only at those that are there, so it can
condemn a rule on partial evidence; passing one takes all of them.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise, permutations, product
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from experiments.config import Schema
from experiments.tables import declared

Where = dict[str, Any]
Axes = dict[str, Annotated[list[Any], Field(min_length=1)]]
Values = Sequence[float | None]

TIE = 1e-9  # Means of equal values can differ by rounding, which is no lead.
PHRASES = {
    "method": "{}",
    "metric": "{}",
    "pair": "{}",
    "budget": "budget {}",
    "row_budget": "{} seats",
    "clusters": "{} regions",
    "n": "{} tasks",
    "removal": "{} of the points removed",
    "epsilon_decay": "base of epsilon {}",
}


def method_label(name: str) -> str:
    return declared(name, "label") or name


def phrase(key: str, *values: Any, between: str = " / ") -> str:
    """A setting with its values, in words."""

    def shown(value: Any) -> str:
        if key == "method":
            return method_label(value)
        return f"{value:.0%}" if key == "removal" else str(value).replace("_", " ")

    return PHRASES.get(key, key + " = {}").format(between.join(map(shown, values)))


def describe(where: Where) -> str:
    return ", ".join(phrase(key, value) for key, value in where.items() if value is not None)


def points(axes: Axes) -> Iterator[Where]:
    return (dict(zip(axes, values, strict=True)) for values in product(*axes.values()))


def known(values: Sequence[Any]) -> list[Any]:
    return [value for value in values if value is not None]


class Margin(NamedTuple):
    """By how much one comparison is met: a number, or an array with one for each seed. It must be positive.

    A margin that is not `needed` can break its rule, but the rule can hold while that margin is in doubt.
    """

    size: Any
    needed: bool = True


class Rule(Schema):
    """The keys are described in docs/claims.md."""

    metric: str
    label: str | None = None
    where: Where = Field(default_factory=dict)
    each: Axes = Field(default_factory=dict)
    pool: bool = False
    minus: Where | None = None
    paper: str | None = None

    absolute: ClassVar[bool] = False  # whether it needs the paper's own data, methods and sizes

    def variants(self) -> list[Where]:
        """How each value of one case departs from that case's settings."""
        return [{}]

    def axes(self) -> Axes:
        """The settings that tell its values apart, but for the rivals."""
        return self.each | getattr(self, "along", {})

    def narrowed(self, only: Axes) -> Self:
        """With only those settings that are among `only`."""

        def kept(axes: Axes) -> Axes:
            return {key: [x for x in values if x in only.get(key, values)] for key, values in axes.items()}

        return self.model_copy(update={name: kept(axes) for name, axes in self if name in ("each", "along")})

    def summary(self, by_run: Sequence[float]) -> float:
        """One value from the runs' own."""
        return sum(by_run) / len(by_run)

    def margins(self, values: Sequence[Any]) -> list[Margin]:
        """For a rule that compares our values with each other. These may be arrays, paired by position."""
        return []

    def broken(self, values: Values, paper: Values) -> bool:
        return any(margin.size <= 0 for margin in self.margins(values))

    def needs(self, unit: str) -> str:
        """The rule as a sentence. `unit` is that of a difference between two values."""
        raise NotImplementedError


class Reported(Rule):
    kind: Literal["figure"]
    within: NonNegativeFloat
    printed: list[float] | None = None

    absolute: ClassVar[bool] = True

    def broken(self, values: Values, paper: Values) -> bool:
        if paper[0] is None:
            raise ValueError(f"data/paper/ has no value for {self.metric} at {self.where} and {self.each}")
        return values[0] is not None and abs(values[0] - paper[0]) > self.within * abs(paper[0]) + TIE

    def needs(self, unit: str) -> str:
        relation = f"lie within {self.within:.0%} of" if self.within else "equal"
        return f"Our value must {relation} the paper's."


class Bound(Rule):
    kind: Literal["bound"]
    at_least: float | None = None
    at_most: float | None = None
    every_run: bool = False

    @model_validator(mode="after")
    def _limit_something(self) -> Self:
        if self.at_least is None and self.at_most is None:
            raise ValueError("a bound needs at_least or at_most")
        return self

    def _room(self, value: float) -> float:
        above = None if self.at_least is None else value - self.at_least
        below = None if self.at_most is None else self.at_most - value
        return min(known([above, below]))

    def summary(self, by_run: Sequence[float]) -> float:
        return min(by_run, key=self._room) if self.every_run else super().summary(by_run)

    def broken(self, values: Values, paper: Values) -> bool:
        return any(self._room(value) < 0 for value in known(values))

    def needs(self, unit: str) -> str:
        limits = {"at least": self.at_least, "at most": self.at_most}
        text = " and ".join(f"{words} {limit:g}" for words, limit in limits.items() if limit is not None)
        return f"Our value must be {text}{' in every run' * self.every_run}."


class Lead(Rule):
    kind: Literal["lead"]
    over: list[Where] = Field(min_length=1)
    lower: bool = False
    by: float = 0
    times: PositiveFloat = 1

    def variants(self) -> list[Where]:
        return [{}, *self.over]

    def strongest(self, values: Values) -> int | None:
        """The position in `over` of the rival that is hardest to beat, among one case's values."""
        rivals = {number: value for number, value in enumerate(values[1:]) if value is not None}
        return (min if self.lower else max)(rivals, key=rivals.__getitem__, default=None)

    def margins(self, values: Sequence[Any]) -> list[Margin]:
        own, rivals = values[0], known(values[1:])
        if own is None:
            return []
        ordered = [(rival, own) if self.lower else (own, rival) for rival in rivals]
        return [Margin(larger - self.times * smaller - self.by - TIE) for larger, smaller in ordered]

    def needs(self, unit: str) -> str:
        first, *others = self.over
        rival = f"the value {'of' if 'method' in first else 'at'} {describe(first)}"
        rival = "each rival's value" if others else rival
        ahead, behind = ("below", "above") if self.lower else ("above", "below")
        if self.by < 0:
            return f"Our value may be {behind} {rival}, but only by less than {-self.by:g} {unit}."
        if self.lower and self.times > 1:
            rival = f"1/{self.times:g} of {rival}"
        elif self.times != 1:
            rival = f"{1 / self.times if self.lower else self.times:g} times {rival}"
        distance = f"more than {self.by:g} {unit} " if self.by else ""
        return f"Our value must be {distance}{ahead} {rival}."


class Order(Rule):
    kind: Literal["order"]
    along: Axes = Field(min_length=1, max_length=1)
    lower: bool = False

    def variants(self) -> list[Where]:
        return list(points(self.along))

    def margins(self, values: Sequence[Any]) -> list[Margin]:
        rising = [-value if self.lower else value for value in known(values)]
        steps = [Margin(after - before + TIE, needed=False) for before, after in pairwise(rising)]
        complete = len(rising) == len(values)
        return [Margin(rising[-1] - rising[0] - TIE), *steps] if complete else steps

    def needs(self, unit: str) -> str:
        ((key, values),) = self.along.items()
        forward, back = ("fall", "rise") if self.lower else ("rise", "fall")
        return f"Our value must {forward} across {phrase(key, *values)}, and never {back} on the way."


class Flat(Rule):
    kind: Literal["flat"]
    along: Axes = Field(min_length=1)
    within: NonNegativeFloat

    def variants(self) -> list[Where]:
        return list(points(self.along))

    def margins(self, values: Sequence[Any]) -> list[Margin]:
        return [Margin(self.within + TIE - (one - other)) for one, other in permutations(known(values), 2)]

    def needs(self, unit: str) -> str:
        spans = (phrase(key, min(values), max(values), between=" to ") for key, values in self.along.items())
        return f"Our value must vary by at most {self.within:g} {unit} across {' and '.join(spans)}."


class Counterexample(Rule):
    kind: Literal["counterexample"]
    metric: str = "counterexamples"

    def broken(self, values: Values, paper: Values) -> bool:
        return any(known(values))

    def needs(self, unit: str) -> str:
        return "There must be none."


AnyRule = Annotated[Reported | Bound | Lead | Order | Flat | Counterexample, Field(discriminator="kind")]
