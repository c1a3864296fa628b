"""The worksheet that a method computes on. Whatever is done through it is traced."""

from __future__ import annotations

import math
from collections import ChainMap
from collections.abc import Iterable, Mapping
from typing import Protocol

import numpy as np
from attrs import define, field

from virole.core.declarations import Declaration, may_read
from virole.core.equations import Definition, Equation, Procedure, Rule
from virole.core.errors import InputError
from virole.core.hypotheses import Hypotheses, Hypothesis
from virole.core.notices import Level, Notices
from virole.core.pins import Pins
from virole.core.quantities import typed_unit
from virole.core.text import Text, tr
from virole.core.thresholds import Threshold
from virole.core.trace import Scope, Step, Trace
from virole.core.units import Array, Mask
from virole.core.variables import Value, Values, Variable, as_number, as_words
from virole.core.zones import Bound, Origin, Points, Zone, point_x, point_y, point_z


class Asked(Protocol):
    """What a worksheet reads of a `Request`."""

    @property
    def method(self) -> Declaration: ...
    @property
    def inputs(self) -> Values: ...
    @property
    def hypotheses(self) -> Hypotheses: ...
    @property
    def thresholds(self) -> tuple[Threshold, ...] | None: ...
    @property
    def at(self) -> Array | None: ...
    @property
    def trial(self) -> bool: ...
    @property
    def typed(self) -> Mapping[str, object]: ...
    @property
    def shape(self) -> tuple[int, ...]: ...


@define(eq=False)
class Calculation:
    """Values in SI, as arrays that broadcast against each other; a single case is a 0-d array.

    A `branch` sees the values of its trunk and keeps its own to itself. They share all the rest.
    """

    request: Asked
    _values: ChainMap[str, Value]
    pins: Pins
    trace: Trace = field(factory=Trace)
    notices: Notices = field(factory=Notices)
    reported: list[Zone | Points] = field(factory=list)
    _scope: Scope = ()

    @property
    def hypotheses(self) -> Hypotheses:
        """All that is in force. Looking here leaves no trace: read the ones that count by variable."""
        return self.request.hypotheses

    def __getitem__(self, variable: Variable) -> Array:
        return as_number(self.value(variable))

    def words(self, variable: Variable) -> str:
        """The value of a choice, or of any variable that holds text."""
        return as_words(self.value(variable))

    def value(self, variable: Variable) -> Value:
        """The value of an input, a hypothesis or a step already solved, whether or not it is a number."""
        name = variable.name
        if variable.family:
            return self._read(self._hypothesis(variable)).value
        for known in self._values.maps:  # the chain's own look-up takes several times as long
            if name in known:
                if name in self.pins.given:
                    self.pins.use(name)
                return known[name]
        entry = self.request.method.accepted.get(name)
        if entry is None or entry.default is None:
            raise InputError(
                tr("{method} needs {name} ({meaning}) in this case.").format(
                    method=self.request.method.name, name=name, meaning=variable.meaning
                )
            )
        return self._trunk().assume(variable, entry.default)

    def given(self, variable: Variable) -> bool:
        """Whether the user gave this input, or pinned this value."""
        return variable.name in self.pins.given

    def has(self, variable: Variable) -> bool:
        """Whether a hypothesis is in force, or another variable has been given or solved."""
        return variable.name in (self.hypotheses if variable.family else self._values)

    def solve(self, *definitions: Equation | Procedure) -> Array:
        """Take steps in order, and return the first output of the last. A pinned output keeps its value."""
        for definition in definitions:
            self._check_declared(definition)
            pinned = self.pins.among(definition.outputs, self._scope)
            inputs: dict[Variable, Value] = {}
            outputs: dict[Variable, Value] = {}
            if len(pinned) < len(definition.outputs):
                inputs = {variable: self.value(variable) for variable in definition.inputs}
                computed = self.trace.evaluate(definition, *inputs.values())
                outputs = dict(zip(definition.outputs, computed, strict=True))
            self._record(definition, inputs, outputs, pinned)
        return self[definitions[-1].outputs[0]]

    def assume(self, variable: Variable, hypothesis: Variable | Hypothesis) -> Value:
        """Give ``variable`` the value of a hypothesis, unless it is pinned."""
        if not self.pins.among([variable], self._scope):
            found = self._read(
                hypothesis if isinstance(hypothesis, Hypothesis) else self._hypothesis(hypothesis)
            )
            self._record(found, {}, {variable: found.value})
        return self.value(variable)

    def decide(self, rule: Rule, outcome: Text, values: Mapping[Variable, Value] | None = None) -> None:
        """Trace how a rule came out, with those of its inputs that are known and the ``values`` that it sets.

        A pinned value stays as it is.
        """
        self._check_declared(rule)
        facts = {variable: self.value(variable) for variable in rule.inputs if self.has(variable)}
        outputs = {variable: _stored(value) for variable, value in (values or {}).items()}
        self._record(rule, facts, outputs, self.pins.among(outputs, self._scope), outcome)

    def warn(self, code: str, text: Text, when: Mask = True, *, level: Level = "caution") -> None:
        """Attach a warning to the cases ``when`` it applies. It is "unsafe" if a zone may be longer."""
        self.notices.add(code, text, when, level)

    def refuse(self, text: Text, when: Mask = True) -> None:
        """Stop with an input error if any case is outside what the method can answer."""
        if np.any(when):
            if np.ndim(when):
                first = ", ".join(str(index) for index in np.argwhere(when)[0])
                raise InputError(text).at(tr("case [{i}]").format(i=first))
            raise InputError(text)

    def as_typed(self, variable: Variable, limit: float | Array) -> Text:
        """A limit on an input, for a message: in the unit that the user typed that input in."""
        return variable.show(
            limit, typed_unit(self.request.typed.get(variable.name), math.nan, variable.unit)
        )

    def leave_unused(self) -> None:
        """Say that the inputs not read so far are left on purpose, so that no warning lists them."""
        self.pins.use(*self.pins.given)

    def branch(self, label: Text, values: Mapping[Variable, Value] | None = None) -> Calculation:
        """A worksheet for one zone, one weather…, which starts from these values and ``values``."""
        own = {variable.name: _stored(value) for variable, value in (values or {}).items()}
        return self._with(self._values.new_child(own), (*self._scope, label))

    def thresholds(self, default: Iterable[Threshold]) -> tuple[Threshold, ...]:
        """The thresholds that the user asked for, or else ``default``."""
        return tuple(default) if self.request.thresholds is None else self.request.thresholds

    def zone(
        self,
        threshold: Threshold,
        distance: Variable | None,
        *,
        basis: Text,
        not_reached: Mask = False,
        regulatory: bool = True,
        bound: Bound | None = None,
        origin: Origin = "centre",
        variant: tuple[str, Text] | None = None,
        footprint: Array | None = None,
        edge: tuple[float | Array, float | Array, float | Array] | None = None,
    ) -> None:
        """Report a zone. Where ``distance`` is NaN or None it is out of range, unless ``not_reached``.

        A lower bound that is not reached says nothing, so it is out of range too.
        """
        metres = np.asarray(np.nan) if distance is None else self[distance]
        if not_reached is not False and np.any(not_reached):
            metres = np.where(not_reached, np.nan, metres)
        shape = self.request.shape
        self.reported.append(
            Zone(
                threshold=threshold,
                distance_m=np.broadcast_to(metres, shape) if shape else float(metres),
                not_reached=False if bound == "lower" else not_reached,
                basis=basis,
                regulatory=regulatory,
                bound=bound,
                origin=origin,
                variant=variant[0] if variant else "",
                variant_label=variant[1] if variant else None,
                footprint=footprint,
                edge=(float(edge[0]), float(edge[1]), float(edge[2])) if edge and not shape else None,
                scope=self._scope,
            )
        )

    def at_points(self) -> Calculation | None:
        """A branch that holds `point_x`, `point_y` and `point_z`, if the user asked for places.

        The places run along a first axis, ahead of the cases' own.
        """
        if (at := self.request.at) is None:
            return None
        columns = at.T.reshape(3, -1, *(1 for _ in self.request.shape))
        label = tr("at the points asked for")
        return self.branch(label, dict(zip((point_x, point_y, point_z), columns, strict=True)))

    def effect_at_points(self, variable: Variable, basis: Text, also: Iterable[Variable] = ()) -> None:
        """Report the effect solved in the branch from `at_points`; NaN is out of range."""
        assert self.request.at is not None
        shape = (len(self.request.at), *self.request.shape)
        values, others = (
            np.broadcast_to(self[variable], shape),
            {other: np.broadcast_to(self[other], shape) for other in also},
        )
        self.reported.append(Points(self.request.at, variable, values, basis, self._scope, others))

    def _trunk(self) -> Calculation:
        return self._with(ChainMap(self._values.maps[-1]), ())

    def _with(self, values: ChainMap[str, Value], scope: Scope) -> Calculation:
        return Calculation(self.request, values, self.pins, self.trace, self.notices, self.reported, scope)

    def _check_declared(self, definition: Definition) -> None:
        method = self.request.method
        if definition not in (method.definitions if self._scope else method.steps):
            raise RuntimeError(f"{method.name} does not declare the step {definition.title}")

    def _hypothesis(self, variable: Variable) -> Hypothesis:
        try:
            return self.request.hypotheses[variable.name]
        except KeyError:
            raise InputError(
                tr(
                    "no value is known for {key} ({meaning}). Give one with --set or in a hypothesis file."
                ).format(key=variable.name, meaning=variable.meaning)
            ) from None

    def _read(self, hypothesis: Hypothesis) -> Hypothesis:
        if not may_read(self.request.method, hypothesis):
            raise RuntimeError(f"{self.request.method.name} does not declare the hypothesis {hypothesis.key}")
        self.trace.read(hypothesis, self._scope)
        return hypothesis

    def _record(
        self,
        definition: Definition | Hypothesis,
        inputs: Mapping[Variable, Value],
        outputs: Mapping[Variable, Value],
        pinned: tuple[Variable, ...] = (),
        outcome: Text | None = None,
    ) -> None:
        names: tuple[str, ...] = ()
        if pinned:
            outputs = {**outputs, **{variable: self.value(variable) for variable in pinned}}
            names = tuple(variable.name for variable in pinned)
        self.trace.steps.append(Step(definition, inputs, outputs, self._scope, names, outcome))
        own = self._values.maps[0]
        for variable, value in outputs.items():
            own[variable.name] = value


def _stored(value: Value) -> Value:
    is_number = isinstance(value, int | float | np.ndarray | np.generic) and not isinstance(value, bool | str)
    return np.asarray(value, dtype=float) if is_number else value
