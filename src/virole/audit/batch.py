"""Rows of one kind, stacked so that a change is tried on all of them in one calculation."""

from __future__ import annotations

import time
import warnings
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from attrs import evolve, field, frozen
from numpy.typing import NDArray

from virole.audit import rules
from virole.audit.figures import Target, figure, is_distance, target_of, thresholds_among
from virole.audit.outcome import NOT_REACHED, AuditedRow, CheckedClaim, RoundingUsed
from virole.core.engine import calculate
from virole.core.errors import InputError
from virole.core.hypotheses import Hypotheses
from virole.core.methods import Method, Variant
from virole.core.requests import Request
from virole.core.results import Result
from virole.core.units import Array
from virole.core.variables import Bounds, Variable

Index = NDArray[np.intp]
Flags = NDArray[np.bool_]


@frozen(eq=False)
class Suspect:
    """A row with a claim that differs, and what each variant of its method would change in it."""

    audited: AuditedRow
    result: Result
    variants: Mapping[Variant, Mapping[str, Any]]

    @classmethod
    def of(cls, audited: AuditedRow, result: Result) -> Suspect:
        variants = {}
        for variant in (*result.method.roundings, *result.method.slips):
            try:
                if changes := variant.inputs(result.si, result.in_force) if variant.inputs else None:
                    changed = result.request.changing(changes).inputs
                    variants[variant] = {name: changed.get(name) for name in changes}
            except (InputError, LookupError):  # it rests on a value that this case does not have
                continue
        return cls(audited, result, variants)

    @property
    def claims(self) -> list[CheckedClaim]:
        return [claim for claim in self.audited.claims if claim.verdict != "not_checkable"]

    @property
    def kind(self) -> Hashable:
        """What rows must share to be stacked."""
        return (
            self.result.method.name,
            tuple((target_of(checked.claim), checked.claim.variant) for checked in self.claims),
            _form(self.result.request.inputs),
            (*self.result.si, *self.result.hypotheses),
            tuple((variant, _form(changes)) for variant, changes in self.variants.items()),
        )


def _form(values: Mapping[str, Any]) -> Hashable:
    return tuple((name, None if isinstance(v, np.ndarray) else repr(v)) for name, v in values.items())


def _stacked(rows: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    return {
        name: np.array([row[name] for row in rows]) if isinstance(first, np.ndarray) else first
        for name, first in rows[0].items()
    }


def admitted(bounds: Bounds, values: Array) -> Flags:
    """Which values are finite and within the bounds."""
    above = values > bounds.low if bounds.low_open else values >= bounds.low
    below = values < bounds.high if bounds.high_open else values <= bounds.high
    return above & below & np.isfinite(values)


@frozen(eq=False)
class Change:
    """What is done differently. An array has one value for each case tried; None takes an input away.

    Attributes:
        values: Inputs and pins by name, and hypotheses by key.
        zone: The variant of the zones that is read.
        offset: Metres added to the distance of each zone, for each row.
        distances_only: The named values that are claimed stay as Virole computes them.
    """

    values: Mapping[str, Any] = field(factory=dict)
    method: Method | None = None
    hypotheses: Hypotheses | None = None
    zone: str = ""
    offset: Array | None = None
    distances_only: bool = False

    def at(self, index: Index) -> Change:
        offset = None if self.offset is None else self.offset[index]
        return evolve(self, values=_at(self.values, index), offset=offset)


def _at(values: Mapping[str, Any], index: Any) -> dict[str, Any]:
    return {name: np.asarray(v[index]) if isinstance(v, np.ndarray) else v for name, v in values.items()}


class Batch:
    """Rows with the same method, inputs and claimed thresholds.

    Figures are arrays of (row, claim). ``low`` and ``high``, of (row, rounding rule, claim), bound the true
    values that each rule would print as each claim.
    """

    def __init__(self, suspects: Sequence[Suspect]) -> None:
        self.suspects = suspects
        self.first = suspects[0].result
        self.method, self.in_force = self.first.method, self.first.in_force
        self.targets = [target_of(checked.claim) for checked in suspects[0].claims]
        self.zone_variants = [checked.claim.variant for checked in suspects[0].claims]
        self.everyone: Index = np.arange(len(suspects))
        self.inputs = _stacked([suspect.result.request.inputs for suspect in suspects])
        self.variants = {v: _stacked([s.variants[v] for s in suspects]) for v in suspects[0].variants}
        self.roundings = [None, *(variant for variant in self.method.roundings if variant in self.variants)]
        self.distances = np.array([is_distance(c.claim, self.method) for c in suspects[0].claims])
        bands = np.array(
            [
                [
                    rules.by_distance_rule(checked, distance=distance)
                    for checked, distance in zip(suspect.claims, self.distances, strict=True)
                ]
                for suspect in suspects
            ]
        )
        self.low, self.high = bands.transpose(3, 0, 2, 1)
        self._known: dict[Hashable, Array] = {}
        started = time.thread_time()
        self.unchanged = {each: self.figures(self.everyone, Change(), each) for each in self.roundings}
        self.seconds_a_trial = time.thread_time() - started

    @cached_property
    def quantities(self) -> list[Variable]:
        """The numbers that people choose or quote: headline values, inputs, then any other that is claimed."""
        method, known = self.method, self.first.si
        names = [*(v.name for v in method.headline), *(e.name for e in method.inputs), *self.inputs]
        names += [target for target in self.targets if isinstance(target, str)]
        return [
            method.accepted[name].variable
            for name in dict.fromkeys(names)
            if name in method.accepted and isinstance(value := known.get(name), np.ndarray) and not value.ndim
        ]

    def own(self, variable: Variable) -> Array:
        """Virole's value of an input, a named value or a hypothesis, in each row."""
        if variable.family:
            return np.full(len(self.suspects), self.in_force[variable.name].value)
        return np.array([suspect.result.si[variable.name] for suspect in self.suspects])

    def figures(
        self,
        index: Index,
        change: Change,
        rounding: Variant | None = None,
        also: Sequence[tuple[Target, str]] = (),
    ) -> Array:
        """What the rows at ``index`` would claim after a change; NaN where the method has no answer.

        ``also`` adds columns after the claims, each for a target and a variant of its zone.
        """
        method, hypotheses = change.method or self.method, change.hypotheses or self.in_force
        asked = (*zip(self.targets, self.zone_variants, strict=True), *also)
        columns = [(target, change.zone or variant) for target, variant in asked]
        values = _at({**self.inputs, **(self.variants[rounding] if rounding else {})}, index) | {
            **change.values
        }
        values = {
            n: v for n, v in values.items() if v is not None and (n in method.accepted or n in hypotheses)
        }
        # Some trials repeat a calculation, such as one that is then read from another origin. A grid is too large to keep.
        known = {} if change.hypotheses or len(index) > len(self.suspects) else self._known
        key = (method, len(index), tuple(columns), *map(_exactly, values.items()))
        if key not in known:
            known[key] = _computed(method, hypotheses, values, len(index), columns)
        found = known[key].copy()
        if change.offset is not None:
            zones = [not isinstance(target, str) for target, _ in columns]
            moved = found[:, zones] + change.offset[:, None]
            found[:, zones] = np.where(moved <= 0, NOT_REACHED, moved)
        if change.distances_only:
            found = np.where(self.distances, found, self.unchanged[rounding][index])
        return found

    def fits(self, index: Index, figures: Array) -> Flags:
        """For each case and rule, whether that rule takes the figures to all of the row's claims."""
        inside = (self.low[index] <= figures[:, None]) & (figures[:, None] <= self.high[index])
        return np.asarray(inside.all(axis=2))

    def reproduced(self, index: Index, change: Change) -> dict[int, RoundingUsed]:
        """The cases, by their place in ``index``, whose claims a change reproduces, and by which rounding."""
        found: dict[int, RoundingUsed] = {}
        left = np.arange(len(index))
        for rounding in self.roundings:
            fits = self.fits(index[left], self.figures(index[left], change.at(left), rounding))
            hit = fits.any(axis=1)
            found |= {
                int(case): plainest_rounding(row, rounding)
                for case, row in zip(left[hit], fits[hit], strict=True)
            }
            left = left[~hit]
        return found


def plainest_rounding(fits: Flags, rounding: Variant | None) -> RoundingUsed:
    """The plainest of the rules that fit."""
    return rules.used(rules.DISTANCE_RULES[int(fits.argmax())], rounding)


def _exactly(item: tuple[str, Any]) -> Hashable:
    name, value = item
    return name, (value.shape, value.tobytes()) if isinstance(value, np.ndarray) else repr(value)


def _computed(
    method: Method,
    hypotheses: Hypotheses,
    values: Mapping[str, Any],
    count: int,
    columns: Sequence[tuple[Target, str]],
) -> Array:
    valid = np.ones(count, dtype=bool)
    for name, value in values.items():
        if isinstance(value, np.ndarray):
            valid &= admitted((method.accepted.get(name) or hypotheses[name]).variable.bounds, value)
    found = np.full((count, len(columns)), np.nan)
    asked = Request(method, {}, hypotheses, thresholds_among([t for t, _ in columns], method), trial=True)
    for cases, result in _calculated(asked, values, np.flatnonzero(valid)):
        for column, (target, variant) in enumerate(columns):
            found[cases, column] = figure(result, target, variant)
    return found


def _calculated(asked: Request, values: Mapping[str, Any], cases: Index) -> Iterator[tuple[Index, Result]]:
    """One case that the method refuses stops a whole array, so a refused array is halved until it passes."""
    if not len(cases):
        return
    chosen = _at(values, cases if len(cases) > 1 else cases[0])
    inputs = {name: value for name, value in chosen.items() if name in asked.method.accepted}
    hypotheses = asked.hypotheses
    if changed := [
        evolve(hypotheses[key], value=value) for key, value in chosen.items() if key not in inputs
    ]:
        hypotheses = hypotheses.including(changed)
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            result = calculate(evolve(asked, inputs=inputs, hypotheses=hypotheses))
    except (ValueError, ArithmeticError):  # a refusal, or a solver that a far-fetched change defeats
        if len(cases) > 1 and any(isinstance(value, np.ndarray) for value in chosen.values()):
            for half in np.array_split(cases, 2):
                yield from _calculated(asked, values, half)
    else:
        yield cases, result
