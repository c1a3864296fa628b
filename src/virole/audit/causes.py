"""The changes to a calculation that an audit tries as they are, with nothing to fit."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import Any

import numpy as np
from attrs import evolve, frozen

from virole.audit import digits
from virole.audit.batch import Batch, Change
from virole.audit.outcome import Explanation, Rank
from virole.core.declarations import may_read
from virole.core.hypotheses import Hypotheses
from virole.core.methods import Method
from virole.core.text import Text, tr
from virole.core.units import Array, pretty, unit
from virole.core.variables import Variable
from virole.core.zones import ORIGINS
from virole.data.hypotheses import named_set, set_names
from virole.models.rivals import rival_methods

Found = Iterator[tuple[int, Explanation]]
"""Explanations, each with the place of its row in the batch."""

_ATMOSPHERE = "ambient.pressure"
# The units that are taken for the first of each line, or the other way round.
_CONFUSED = (
    ("m", "mm", "cm", "ft"),
    ("Pa", "mbar", "kPa", "bar"),
    ("bar", "mbar", "kPa", "MPa", "psi"),
    ("kg", "g", "t"),
    ("J", "kJ", "MJ"),
    ("W", "kW", "MW"),
    ("K", "°C"),
    ("s", "min", "h"),
    ("rad", "deg"),
    ("m/s", "km/h"),
    ("m^3", "L"),
    ("m^3/h", "m^3/s", "L/min"),
    ("kg/s", "g/s", "kg/min", "kg/h", "t/h"),
    ("kg/mol", "g/mol"),
    ("W/m^2", "kW/m^2"),
    ("kg/(m^2*s)", "g/(m^2*s)"),
)


@frozen(eq=False)
class _Trial:
    explanation: Explanation
    change: Change


def named_causes(batch: Batch) -> list[Callable[[], Found]]:
    """A search for each known mistake, other set, method or choice. It gives the rows that this reproduces."""
    slips = [*_halved_or_doubled(batch), *_swapped(batch), *_units(batch)]
    slips = [each for trial in slips for each in _with_choices_held(batch, trial)]
    trials = (
        *_other_sets(batch),
        *_known_slips(batch),
        *_absolute_for_gauge(batch),
        *slips,
        *_other_origin(batch),
        *_other_methods(batch),
        *_other_choices(batch),
    )
    return [
        *(partial(_tried, batch, trial) for trial in trials),
        partial(_in_distances_only, batch, slips),
        *(partial(_digits_moved, batch, variable) for variable in _given(batch)),
    ]


def _tried(batch: Batch, trial: _Trial) -> Found:
    for row, rounding in batch.reproduced(batch.everyone, trial.change).items():
        yield row, evolve(trial.explanation, rounding=rounding)


def _digits_moved(batch: Batch, variable: Variable) -> Found:
    slipped = [
        (row, other)
        for row, value in enumerate(batch.own(variable))
        if (typed := _typed(variable, value))
        for other in (*map(float, digits.transposed(typed)), float(typed) * 10, float(typed) / 10)
    ]
    return _mistyped(batch, variable, slipped, Rank.TWO_CHANGES)


def wrong_digits(batch: Batch, fitted: Sequence[tuple[int, Explanation]]) -> Found:
    """One digit of an input in place of another. There are many such, so only one within a fit is tried."""
    for variable in _given(batch):
        slipped = []
        for row, explanation in fitted:
            fit = explanation.fit if explanation.subject == variable.name else None
            if fit and fit.values and (typed := _typed(variable, fit.reference or 0.0)):
                low, high = map(unit(variable.shown).from_si, fit.values)
                slipped += [(row, x) for x in map(float, digits.replaced(typed)) if low <= x <= high][:1]
        yield from _mistyped(batch, variable, slipped, Rank.ANY_DIGIT)


def _typed(variable: Variable, value: float) -> str | None:
    return digits.written(unit(variable.shown).from_si(float(value)))


def _mistyped(batch: Batch, variable: Variable, slipped: list[tuple[int, float]], rank: Rank) -> Found:
    if not slipped:
        return
    index = np.array([row for row, _ in slipped])
    values, own = unit(variable.shown).to_si(np.array([value for _, value in slipped])), batch.own(variable)
    for case, rounding in batch.reproduced(index, Change({variable.name: values})).items():
        words = tr("{what} entered as {wrong} for {right}").format(
            what=variable.meaning,
            wrong=variable.show(values[case], digits=7),
            right=variable.show(own[index[case]], digits=7),
        )
        yield int(index[case]), Explanation("digit-slip", variable.name, words, rank, rounding=rounding)


def _given(batch: Batch) -> list[Variable]:
    return [variable for variable in batch.quantities if variable.name in batch.inputs]


def _declared(batch: Batch) -> list[Variable]:
    """The method's inputs that have a value, given or not."""
    names = {entry.name for entry in batch.method.inputs} | batch.inputs.keys()
    return [variable for variable in batch.quantities if variable.name in names]


def _with_choices_held(batch: Batch, trial: _Trial) -> Iterator[_Trial]:
    """The trial, then again with the rules' choices kept: a halved diameter may keep its class of pressure."""
    yield trial
    solved = {output.name for step in batch.method.steps for output in step.outputs} - batch.inputs.keys()
    held = {variable.name: batch.own(variable) for variable in _declared(batch) if variable.name in solved}
    if held and trial.change.values.keys() <= batch.inputs.keys():
        yield evolve(trial, change=Change({**held, **trial.change.values}))


def _in_distances_only(batch: Batch, slips: Sequence[_Trial]) -> Found:
    """A right volume beside wrong distances: each column has its own formula, and one took the wrong input."""
    if batch.distances.all() or not batch.distances.any():
        return
    only = tr(", in the distances only")
    for trial in (each for each in slips if each.change.values.keys() & batch.inputs.keys()):
        if found := batch.reproduced(batch.everyone, evolve(trial.change, distances_only=True)):
            words = trial.explanation.change + only
            for row in sorted(found.keys() - batch.reproduced(batch.everyone, trial.change).keys()):
                yield row, evolve(trial.explanation, change=words, rounding=found[row])


def _other_origin(batch: Batch) -> Iterator[_Trial]:
    """The centre for the edge or the reverse, which are half of the source's size apart."""
    origins = {zone.origin for zone in batch.first.zones}
    if len(origins) != 1:
        return
    sign, other = (1, ORIGINS["centre"]) if origins == {"edge"} else (-1, ORIGINS["edge"])
    words = tr("distances measured {other} ({what})")
    shape = batch.method.shape_from(batch.inputs)
    for size, share in shape.to_edges.items() if shape else ():
        change = words.format(other=other, what=size.meaning + " / 2" * (share < 1))
        yield _Trial(
            Explanation("other-origin", size.name, change), Change(offset=sign * share * batch.own(size))
        )


def _known_slips(batch: Batch) -> Iterator[_Trial]:
    for slip in batch.method.slips:
        if values := batch.variants.get(slip):
            yield _Trial(Explanation(slip.name, ", ".join(values), slip.label), Change(values))


def _sets_for(method: Method, in_force: Hypotheses) -> Iterator[tuple[str, Text, Hypotheses]]:
    """The named sets that would change what a method reads. People often keep the readings that a set lacks."""
    for name in set_names():
        other = named_set(name)
        if any(in_force.get(key) is not h and may_read(method, h) for key, h in other.hypotheses.items()):
            words = tr("the hypotheses {name} ({title})")
            for each in (other, evolve(other, unset=())) if other.unset else (other,):
                yield name, words.format(name=name, title=other.title), in_force.overlay(each)


def _other_sets(batch: Batch) -> Iterator[_Trial]:
    for name, words, hypotheses in _sets_for(batch.method, batch.in_force):
        yield _Trial(Explanation("other-hypothesis-set", name, words), Change(hypotheses=hypotheses))


def _other_methods(batch: Batch) -> Iterator[_Trial]:
    for rival in rival_methods(batch.method):
        if all(entry.name in batch.inputs for entry in rival.inputs if entry.needed):
            words = tr("the method {name} ({title})").format(name=rival.name, title=rival.title)
            yield _Trial(Explanation("other-method", rival.name, words), Change(method=rival))
            for _, more, hypotheses in _sets_for(rival, batch.in_force):
                both = Explanation("other-method", rival.name, words + tr(" with ") + more, Rank.TWO_CHANGES)
                yield _Trial(both, Change(method=rival, hypotheses=hypotheses))
    for name, label in {z.variant: z.variant_label for z in batch.first.zones if z.variant}.items():
        words = tr("one variant of the zones ({label})").format(label=label)
        yield _Trial(Explanation("other-method", name, words), Change(zone=name))


def _other_choices(batch: Batch) -> Iterator[_Trial]:
    """Another option of a hypothesis or an input that is not a number: a correlation, a weather, a product."""
    rounded = {name for variant in batch.roundings if variant for name in batch.variants[variant]}
    options = [(h.variable, h.value, h.choices) for h in batch.first.hypotheses.values()]
    options += [
        (entry.variable, str(batch.first.si[entry.name]), entry.choices)
        for entry in batch.method.inputs
        if entry.name in batch.first.si and entry.name not in rounded
    ]
    for variable, own, choices in options:
        for choice in (choice for choice in choices if choice != own):
            words = tr("{what}: {other}, in place of {own}").format(
                what=variable.meaning, other=choices[choice], own=choices.get(str(own), own)
            )
            explanation = Explanation("fitted-hypothesis", variable.name, words, Rank.TWO_CHANGES)
            yield _Trial(explanation, Change({variable.name: choice}))


def _changing(cause: str, variable: Variable, words: Text, value: Array, **fields: Any) -> _Trial:
    explanation = Explanation(cause, variable.name, words.format(what=variable.meaning, **fields))
    return _Trial(explanation, Change({variable.name: value}))


def _absolute_for_gauge(batch: Batch) -> Iterator[_Trial]:
    atmospheres = (float(batch.in_force[_ATMOSPHERE].si), unit("bar").factor)
    added = tr("{what} one atmosphere too high (absolute for gauge)")
    removed = tr("{what} one atmosphere too low (gauge for absolute)")
    for variable, atmosphere in itertools.product(_declared(batch), atmospheres):
        if variable.unit == "Pa":
            yield _changing("absolute-for-gauge", variable, added, batch.own(variable) + atmosphere)
            yield _changing("absolute-for-gauge", variable, removed, batch.own(variable) - atmosphere)


def _halved_or_doubled(batch: Batch) -> Iterator[_Trial]:
    halved = tr("{what} halved (a radius for a diameter)")
    doubled = tr("{what} doubled (a diameter for a radius)")
    for variable in _declared(batch):
        if batch.method.accepted[variable.name].role == "round-size":
            yield _changing("radius-for-diameter", variable, halved, batch.own(variable) / 2)
            yield _changing("radius-for-diameter", variable, doubled, batch.own(variable) * 2)


def _swapped(batch: Batch) -> Iterator[_Trial]:
    for one, other in itertools.combinations(_given(batch), 2):
        if one.unit == other.unit:
            words = tr("{one} and {other} swapped")
            yield _Trial(
                Explanation(
                    "swapped-inputs",
                    f"{one.name}, {other.name}",
                    words.format(one=one.meaning, other=other.meaning),
                ),
                Change({one.name: batch.own(other), other.name: batch.own(one)}),
            )


@cache
def confusions(si_unit: str) -> tuple[tuple[str, str], ...]:
    """The pairs of units of one dimension that get mixed up, both ways, one pair for each ratio."""
    pairs: dict[str, tuple[str, str]] = {}
    for usual, *others in _CONFUSED:
        if unit(usual).dimension == unit(si_unit).dimension:
            for right, wrong in (pair for other in others for pair in ((usual, other), (other, usual))):
                pairs.setdefault(f"{misread(np.ones(1), right, wrong)[0]:.6g}", (right, wrong))
    return tuple(pairs.values())


def misread(si_values: Array, right: str, wrong: str) -> Array:
    """Values in SI, once their number in the ``right`` unit is taken to be in the ``wrong`` one."""
    return unit(wrong).to_si(unit(right).from_si(si_values))


def _units(batch: Batch) -> Iterator[_Trial]:
    words = tr("{what} in {right} taken as {wrong}")
    for variable in batch.quantities:
        for right, wrong in confusions(variable.unit):
            value = misread(batch.own(variable), right, wrong)
            if (value != batch.own(variable)).any():  # zero is zero in any unit
                yield _changing("unit-slip", variable, words, value, right=pretty(right), wrong=pretty(wrong))
    if len(lengths := [variable for variable in _given(batch) if variable.unit == "m"]) > 1:
        for right, wrong in confusions("m"):
            every = words.format(what=tr("all lengths"), right=right, wrong=wrong)
            yield _Trial(
                Explanation("unit-slip", ", ".join(variable.name for variable in lengths), every),
                Change({variable.name: misread(batch.own(variable), right, wrong) for variable in lengths}),
            )
