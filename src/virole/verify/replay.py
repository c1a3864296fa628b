"""Replays cases, each figure by its own rounding rule."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, Literal, get_args

import numpy as np
from attrs import define, evolve, field, frozen

from virole.core.declarations import may_read
from virole.core.engine import calculate
from virole.core.errors import InputError, located, unknown
from virole.core.hypotheses import Hypotheses, Hypothesis
from virole.core.quantities import plain_digits, to_si
from virole.core.requests import Request
from virole.core.results import Result
from virole.core.rounding import ROUNDINGS, Rounding
from virole.core.sources import Citation
from virole.core.text import Text, tr
from virole.core.units import Array, unit
from virole.core.variables import as_number
from virole.data.hypotheses import beneath, defaults
from virole.models import registry
from virole.verify.case_files import Case, CaseFile, Figure, published_cases

Status = Literal["reproduced", "erratum", "calibrated", "not_replayable", "failed"]
NOT_REACHED = "not reached"
_KINDS = ("printed", "measurement", "comparison")


@frozen(eq=False, kw_only=True)
class Replayed:
    """A published figure beside ours, which is in the same ``unit`` and is None where there is no number.

    ``status`` is None for a measurement or a comparison, which has a `ratio` instead. ``read`` are the
    hypotheses that went into ours.
    """

    file: CaseFile
    case: Case
    figure: Figure
    unit: str
    computed: float | None
    status: Status | None
    rounding: Rounding
    note: Text | None = None
    not_reached: bool = False
    read: tuple[Hypothesis, ...] = ()

    @property
    def printed(self) -> str:
        return self.figure.printed

    @property
    def source(self) -> Citation:
        return self.file.cite(self.figure.clause or self.case.clause)

    @property
    def label(self) -> str:
        figure = self.figure
        place = "(" + "; ".join(f"{c:g}" for c in figure.at) + ")" if figure.at else None
        return ", ".join(filter(None, (figure.of, figure.zone, figure.variant, place)))

    @property
    def ratio(self) -> float | None:
        """Ours over theirs."""
        if self.computed is None or self.printed == NOT_REACHED or not float(plain_digits(self.printed)):
            return None
        return self.computed / float(plain_digits(self.printed))


@frozen
class Validation:
    """Printed figures with their status, and measurements or other models' figures with their ratio."""

    values: tuple[Replayed, ...]
    ratios: tuple[Replayed, ...]

    @property
    def totals(self) -> dict[str, int]:
        counts = Counter(value.status for value in self.values)
        return {status: counts[status] for status in get_args(Status)}

    @property
    def passed(self) -> bool:
        return not self.totals["failed"]


def replay(files: Iterable[CaseFile], user: Hypotheses) -> Validation:
    """Replay every case under its own hypotheses, with the ``user``'s changes on top."""
    replayed = [
        figure
        for file in files
        for figure in (_figures(file, user) if may_move(file, user) else _as_published(file))
    ]
    return Validation(tuple(r for r in replayed if r.status), tuple(r for r in replayed if not r.status))


def may_move(file: CaseFile, user: Hypotheses) -> bool:
    """False for published cases, if the ``user`` only gives other values to hypotheses that their methods do not read."""
    base = defaults()
    if not file.built_in or user.keys() != base.keys() or user.shape:
        return True
    changed = [h for key, h in user.items() if base[key] is not h]
    methods = {registry.method(case.method) for case in file.content.case if case.method}
    return any(may_read(method, h) for method in methods for h in changed)


def replay_published() -> Validation:
    """The published cases under their own hypotheses."""
    return replay(published_cases(), defaults())


@cache
def _as_published(file: CaseFile) -> list[Replayed]:
    return _figures(file, defaults())


def _figures(file: CaseFile, user: Hypotheses) -> list[Replayed]:
    replayed = []
    for case in file.content.case:
        with located(f"{file.path}, {case.id}"):
            if case.kind not in _KINDS:
                raise unknown(tr("kind"), case.kind, _KINDS)
            runner = _Runner(file, case, beneath(file.overlays(case), case.set, user))
            for figure in case.values:
                with located(figure.of):
                    replayed.append(runner.check(figure))
    return replayed


@define
class Again:
    """Replays figures under a ``user``'s hypotheses. Those of one case share their calculations."""

    user: Hypotheses
    _runners: dict[int, _Runner] = field(factory=dict)

    def __call__(self, value: Replayed) -> Replayed:
        case = value.case
        if id(case) not in self._runners:
            hypotheses = beneath(value.file.overlays(case), case.set, self.user)
            self._runners[id(case)] = _Runner(value.file, case, hypotheses)
        return self._runners[id(case)].check(value.figure)


@frozen
class _Ours:
    value: float | None
    unit: str
    not_reached: bool = False
    refusal: Text | None = None
    read: tuple[Hypothesis, ...] = ()

    def comes_out_as(self, printed: str, rounding: Rounding) -> bool:
        if printed == NOT_REACHED:
            return self.not_reached
        return self.value is not None and rounding.gives(self.value, plain_digits(printed))


@define
class _Runner:
    file: CaseFile
    case: Case
    hypotheses: Hypotheses
    _results: dict[str, Result] = field(factory=dict)

    def check(self, figure: Figure) -> Replayed:
        rule = figure.rounding or self.case.rounding
        if rule not in ROUNDINGS:
            raise unknown(tr("rounding rule"), rule, ROUNDINGS)
        notes = self.file.content.notes
        note = figure.erratum or figure.calibrated or figure.not_replayable
        if note is not None and note not in notes:
            raise unknown(tr("note"), note, notes)
        if (figure.erratum is None) != (figure.corrected is None):
            raise InputError(tr('"erratum" and "corrected" go together.'))
        if figure.printed != NOT_REACHED:
            plain_digits(figure.printed)
        ours = _Ours(None, figure.unit or "") if figure.not_replayable else self._ours(figure, figure.pin)
        return Replayed(
            file=self.file,
            case=self.case,
            figure=figure,
            unit=ours.unit,
            computed=ours.value,
            not_reached=ours.not_reached,
            read=ours.read,
            status=self._status(figure, ours, ROUNDINGS[rule]),
            rounding=ROUNDINGS[rule],
            note=ours.refusal or (notes[note] if note else None),
        )

    def _status(self, figure: Figure, ours: _Ours, rounding: Rounding) -> Status | None:
        if figure.not_replayable:
            return "not_replayable"
        if self.case.kind != "printed":
            return None
        agrees = ours.comes_out_as(figure.printed, rounding)
        if figure.corrected is None:
            return "failed" if not agrees else "calibrated" if figure.calibrated else "reproduced"
        explained = not figure.consistent_with or self._ours(
            figure, {**figure.pin, **figure.consistent_with}
        ).comes_out_as(figure.printed, rounding)
        return (
            "erratum"
            if explained and not agrees and ours.comes_out_as(figure.corrected, rounding)
            else "failed"
        )

    def _ours(self, figure: Figure, pins: Mapping[str, Any]) -> _Ours:
        method = registry.method(self.case.method or "")
        names = {v.name for definition in method.definitions for v in definition.outputs} | set(
            method.accepted
        )
        named = figure.at is None and figure.of in names
        if figure.at is None and not named and figure.of[:1].islower():
            raise unknown(tr("named value"), figure.of, names)
        if named and not figure.zone and figure.of in {**self.case.inputs, **pins}:
            text = tr("this value is given, so checking it proves nothing.")
            raise InputError(text)
        level = figure.zone if named or figure.at else figure.of
        # The places of a case are computed together.
        places = [other.at for other in self.case.values if other.at] if figure.at else None
        if (key := repr((pins, level, places))) not in self._results:
            request = Request.read(method, {**self.case.inputs, **pins}, self.hypotheses, level, places)
            try:
                self._results[key] = calculate(request)
            except InputError as error:
                if not self.file.built_in:
                    raise
                return _Ours(
                    None, figure.unit or "", refusal=error.text
                )  # the user's hypotheses are out of range
        result = self._results[key]
        return evolve(_read_off(result, figure, named, places or []), read=tuple(result.hypotheses.values()))


def _read_off(result: Result, figure: Figure, named: bool, places: list[list[float]]) -> _Ours:
    value: float | Array = math.nan
    not_reached, si = False, figure.unit or ""
    if figure.at and result.points:
        there = {**result.points.also, result.points.variable: result.points.si}
        variable = next((v for v in there if v.name == figure.of), result.points.variable)
        value, si = there[variable][places.index(figure.at)], variable.unit
    elif named:
        steps = result.steps_behind(result.zone(figure.zone, figure.variant)) if figure.zone else result.steps
        found = [
            (as_number(x), v.unit)
            for s in steps
            for v, x in s.outputs.items()
            if v.name == figure.of and (figure.zone or not s.scope)
        ]
        value, si = found[-1] if found else (value, si)
    elif not figure.at:
        zone = result.zone(figure.of, figure.variant)
        value, si, not_reached = zone.distance_m, "m", np.all(zone.status == "not_reached").item()
    if isinstance(value, str) or np.ndim(value):
        raise InputError(tr("this is not a single number."))
    if figure.unit is None and si and (named or figure.at):
        text = tr('"unit" is missing: give the printed one, such as "{si}".')
        raise InputError(text.format(si=si))
    spelling = si if figure.unit is None else figure.unit
    to_si({"value": 1, "unit": spelling}, si)  # refuses a unit of another dimension
    return _Ours(None if math.isnan(value) else unit(spelling).from_si(float(value)), spelling, not_reached)
