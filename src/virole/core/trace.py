"""The record of a calculation: its steps in order, and the hypotheses that each branch read."""

from __future__ import annotations

from collections.abc import Mapping

from attrs import define, field, frozen

from virole.core.equations import Definition, Equation, Procedure
from virole.core.hypotheses import Hypothesis
from virole.core.text import Text
from virole.core.units import Array
from virole.core.variables import Value, Variable

Scope = tuple[Text, ...]
"""The labels of the branches that lead to a step; empty on the trunk."""


@frozen(eq=False)
class Step:
    """One line of a trace: what was applied, to which values, and what came out, all in SI.

    ``definition`` is a `Hypothesis` where a named value simply takes one. ``pinned`` names the outputs
    that the user gave instead, and ``outcome`` is how a rule came out.
    """

    definition: Definition | Hypothesis
    inputs: Mapping[Variable, Value]
    outputs: Mapping[Variable, Value]
    scope: Scope = ()
    pinned: tuple[str, ...] = ()
    outcome: Text | None = None

    def __reduce__(self) -> tuple[type[Step], tuple[object, ...]]:
        """A study sends tens of thousands to its second process, and attrs' own way is slower."""
        return Step, (self.definition, self.inputs, self.outputs, self.scope, self.pinned, self.outcome)


@define
class Trace:
    """What the trunk and its branches write together."""

    steps: list[Step] = field(factory=list)
    hypotheses: dict[str, Hypothesis] = field(factory=dict)
    read_in: dict[Scope, set[str]] = field(factory=dict)
    _evaluated: dict[tuple[object, ...], tuple[Array, ...]] = field(factory=dict)

    def read(self, hypothesis: Hypothesis, scope: Scope) -> None:
        key = hypothesis.key
        self.hypotheses[key] = hypothesis
        self.read_in.setdefault(scope, set()).add(key)

    def evaluate(self, definition: Equation | Procedure, *values: Value) -> tuple[Array, ...]:
        """A step that two branches take on the very same values is computed once."""
        key = (definition, *map(id, values))  # the steps keep the values alive, so no id comes back
        if key not in self._evaluated:
            self._evaluated[key] = definition.evaluate(*values)
        return self._evaluated[key]
