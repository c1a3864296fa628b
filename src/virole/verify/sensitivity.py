"""How much each hypothesis matters to a result: elasticities, and a seeded Monte Carlo."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np
from attrs import evolve, frozen

from virole.core.engine import calculate
from virole.core.errors import InputError, located, quoted
from virole.core.hypotheses import Hypothesis
from virole.core.quantities import SI
from virole.core.requests import Request
from virole.core.results import Result
from virole.core.sources import Grade
from virole.core.text import Text, tr
from virole.core.units import Array
from virole.core.variables import Variable
from virole.core.zones import Zone

MAX_SAMPLES = 100_000
PERCENTILES = (5, 50, 95)
_NUDGE = 1e-3
_JUMP = 0.5  # slopes on the two sides that differ by more than this mean a step, not a slope


@frozen(eq=False)
class Output:
    """A figure whose sensitivity is studied: the distance of a zone, or a headline value."""

    name: str
    label: Text
    variable: Variable
    nominal: float
    zone: Zone | None = None

    def of(self, result: Result) -> Array:
        """Its value in another result: 0 for a zone that is not reached, NaN where there is none."""
        if self.zone is None:
            return np.asarray(result.si.get(self.variable.name, math.nan))
        for zone in result.zones:
            same = (
                zone.threshold.code == self.zone.threshold.code
                if self.zone.threshold.code
                else zone.threshold == self.zone.threshold
            )
            if same and (zone.threshold.effect, zone.variant) == (
                self.zone.threshold.effect,
                self.zone.variant,
            ):
                return np.where(zone.status == "not_reached", 0.0, zone.distance_m)
        return np.asarray(math.nan)


@frozen(eq=False)
class Range:
    """The values, in SI, that a hypothesis or an input is drawn from. ``declared`` ones come from its sources."""

    variable: Variable
    low: float
    high: float
    declared: bool


@frozen(eq=False)
class Sensitivity:
    """Arrays have one column an output, in the order of ``outputs``.

    Attributes:
        elasticities: By hypothesis, d ln(output) / d ln(hypothesis); NaN where the output jumps or has no value.
        swings: By range, the outputs at its low end and at its high end, all else nominal.
        draws: One row a Monte Carlo sample; NaN where the sample is out of range.
    """

    result: Result
    outputs: tuple[Output, ...]
    elasticities: Mapping[str, Array]
    ranges: Mapping[str, Range]
    swings: Mapping[str, Array]
    draws: Array
    seed: int

    @property
    def out_of_range(self) -> Array:
        """The share of samples that give no value."""
        return (
            np.asarray(np.isnan(self.draws).mean(axis=0)) if len(self.draws) else np.zeros(len(self.outputs))
        )

    @property
    def percentiles(self) -> Array:
        """One row for each of `PERCENTILES`. NaN if any sample has no value, since it could lie anywhere."""
        if not len(self.draws):
            return np.full((len(PERCENTILES), len(self.outputs)), np.nan)
        return np.asarray(np.percentile(self.draws, PERCENTILES, axis=0))


def analyse(result: Result, ranges: Mapping[str, object], samples: int, seed: int) -> Sensitivity:
    """``ranges`` gives ``(low, high)`` by hypothesis key or input name, beside or over the declared ones."""
    if result.request.shape:
        raise InputError(tr("sensitivity takes one case, not arrays."))
    if not 1 <= samples <= MAX_SAMPLES or seed < 0:
        text = tr("samples must be from 1 to {n}, and the seed 0 or more.")
        raise InputError(text.format(n=MAX_SAMPLES))
    probe = _Probe(evolve(result.request, at=None), _outputs(result))
    spans = _ranges(result, ranges)
    random = np.random.default_rng(seed)
    drawn = {name: random.uniform(span.low, span.high, samples) for name, span in sorted(spans.items())}
    return Sensitivity(
        result,
        probe.outputs,
        probe.elasticities([h for h in result.hypotheses.values() if h.numeric]),
        spans,
        {name: probe.at({name: np.array([span.low, span.high])}) for name, span in spans.items()},
        probe.at(drawn) if drawn else np.empty((0, len(probe.outputs))),
        seed,
    )


def _outputs(result: Result) -> tuple[Output, ...]:
    metres = Variable("distance", "d", "m", tr("distance"))
    zones = [
        Output(" ".join(filter(None, (z.threshold.label.en, z.variant))), z.label, metres, math.nan, z)
        for z in result.zones
    ]
    numbers = [v for v in result.method.headline if isinstance(result.si.get(v.name), np.ndarray)]
    outputs = [*zones, *(Output(v.name, Text.plain(v.name), v, math.nan) for v in numbers)]
    return tuple(evolve(output, nominal=float(output.of(result))) for output in outputs)


def _ranges(result: Result, given: Mapping[str, object]) -> dict[str, Range]:
    spans = {
        key: Range(h.variable, *h.likely, h.grade is not Grade.USER)
        for key, h in result.hypotheses.items()
        if h.likely
    }
    for name, ends in given.items():
        entry = result.method.accepted.get(name)
        if entry is None and name not in result.hypotheses:
            result.in_force.kind(name)
            text = tr("this result does not use {name}.")
            raise InputError(text.format(name=quoted(name)))
        with located(name):
            numeric = entry.numeric if entry else result.hypotheses[name].numeric
            variable = entry.variable if entry else result.hypotheses[name].variable
            values = variable.read(ends) if numeric else np.empty(0)
            if values.shape != (2,) or values[0] > values[1]:
                raise InputError(tr("a range is two numbers, the lower first."))
        spans[name] = Range(variable, float(values[0]), float(values[1]), False)
    for name in given:
        if hidden := sorted(_upstream(result, name) & given.keys()):
            text = tr(
                "{name} is computed from {others}, whose range it would hide. Give a range to one or the other."
            )
            raise InputError(text.format(name=name, others=", ".join(hidden)))
    hidden_keys = set().union(*(_upstream(result, name) for name in given))
    return {name: span for name, span in spans.items() if name not in hidden_keys}


def _upstream(result: Result, name: str) -> set[str]:
    """The inputs, named values and hypotheses that a named value is computed from."""
    found = {name}
    for step in reversed(result.steps):
        if not step.scope and any(output.name in found for output in step.outputs):
            found |= {variable.name for variable in step.inputs}
            found |= {step.definition.key} if isinstance(step.definition, Hypothesis) else set()
    return found - {name}


@frozen
class _Probe:
    request: Request
    outputs: tuple[Output, ...]

    def at(self, values: Mapping[str, Array]) -> Array:
        """The outputs for each position in the arrays of ``values``."""
        count = len(next(iter(values.values())))
        try:
            request = self.request.changing(
                {n: SI(v) for n, v in values.items() if n in self.request.method.accepted}
            )
            changed = {key: SI(v) for key, v in values.items() if key not in self.request.method.accepted}
            result = calculate(evolve(request, hypotheses=request.hypotheses.with_values(changed)))
        except InputError:  # some of the cases are refused: find them by halves
            if count == 1:
                return np.full((1, len(self.outputs)), np.nan)
            halves = (slice(count // 2), slice(count // 2, count))
            return np.vstack([self.at({name: v[half] for name, v in values.items()}) for half in halves])
        return np.column_stack([np.broadcast_to(output.of(result), count) for output in self.outputs])

    def elasticities(self, hypotheses: Sequence[Hypothesis]) -> dict[str, Array]:
        """One calculation moves each down, then up. A value of nil has none: 1 % of it would read as no influence."""
        nudged = {
            (h.key, side): moved
            for h in hypotheses
            for side, moved in enumerate(float(h.si) * np.exp([-_NUDGE, _NUDGE]))
            if moved and h.variable.bounds.admits(moved)
        }
        cases = {
            h.key: np.array([moved if key == h.key else float(h.si) for (key, _), moved in nudged.items()])
            for h in hypotheses
        }
        found = dict(zip(nudged, self.at(cases), strict=True)) if nudged else {}
        known = np.isfinite([output.nominal for output in self.outputs])
        if hypotheses[1:] and any(np.isnan(each[known]).any() for each in found.values()):
            # A hypothesis that sets a threshold takes that zone from the cases of all the others.
            half = len(hypotheses) // 2
            return self.elasticities(hypotheses[:half]) | self.elasticities(hypotheses[half:])
        nothing = np.full(len(self.outputs), np.nan)
        return {
            h.key: self._slope(np.array([found.get((h.key, side), nothing) for side in (0, 1)]))
            for h in hypotheses
        }

    def _slope(self, outputs: Array) -> Array:
        with np.errstate(divide="ignore", invalid="ignore"):
            moved = np.log(outputs / np.array([output.nominal for output in self.outputs]))
        below, above = -moved[0] / _NUDGE, moved[1] / _NUDGE
        # At the end of its valid range a hypothesis moves one way only.
        below, above = np.where(np.isnan(below), above, below), np.where(np.isnan(above), below, above)
        with np.errstate(invalid="ignore"):
            smooth = np.abs(above - below) <= _JUMP * np.maximum(1, np.minimum(np.abs(above), np.abs(below)))
            return np.where(smooth, (above + below) / 2 + 0.0, np.nan)
