"""Several equations run as one function, for a solver that takes them hundreds of times."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from operator import itemgetter
from typing import Any

import numpy as np
import sympy
from attrs import frozen

from virole.core.equations import Eq, Equation
from virole.core.kernels import kernel
from virole.core.units import Array
from virole.core.variables import Variable

_FEW = 5  # up to so many cases, plain numbers are faster than arrays


@frozen(eq=False, slots=False)
class System:
    """``outputs``, by those of ``equations`` that they need. Values go by name, in SI, as must those of a fit."""

    equations: Sequence[Equation]
    outputs: tuple[Variable, ...]

    @functools.cached_property
    def _needed(self) -> list[Equation]:
        wanted, kept = set(self.outputs), []
        for equation in reversed(self.equations):
            if equation.output in wanted:
                kept.append(equation)
                wanted.update(equation.inputs)
        return kept[::-1]

    @functools.cached_property
    def inputs(self) -> tuple[Variable, ...]:
        solved = {equation.output for equation in self._needed}
        return tuple(dict.fromkeys(v for each in self._needed for v in each.inputs if v not in solved))

    @functools.cached_property
    def _pick(self) -> Callable[[Mapping[str, Any]], Any]:
        return itemgetter(*(v.name for v in self.inputs))

    def _compiled(self, *, floats: bool) -> Callable[..., Any]:
        steps = [(equation.output, equation.expression) for equation in self._needed]
        return kernel(self.inputs, sympy.Tuple(*self.outputs), steps, floats=floats)

    @functools.cached_property
    def _on_arrays(self) -> Callable[..., Any]:
        return self._compiled(floats=False)

    @functools.cached_property
    def _on_floats(self) -> Callable[..., Any]:
        return self._compiled(floats=True)

    def __call__(self, values: Mapping[str, Any], *, floats: bool = False) -> tuple[Any, ...]:
        """With ``floats``, for a single case in plain numbers, which is several times as fast."""
        function = self._on_floats if floats else self._on_arrays
        try:
            return tuple(function(*self._pick(values)))
        except (ValueError, ArithmeticError, TypeError):  # where an array would hold NaN
            if not floats:
                raise
            return (math.nan,) * len(self.outputs)

    @staticmethod
    def relations(equations: Iterable[Equation]) -> tuple[sympy.Basic, ...]:
        return tuple(Eq(each.output, each.expression) for each in equations)


def one_by_one_if_few(solve: Callable[..., Sequence[Any]]) -> Callable[..., Sequence[Array]]:
    """For a solver that is fast on a single case. The cases are on the last axes of what it gives."""

    @functools.wraps(solve)
    def solved(*given: Array) -> Sequence[Array]:
        cases = np.broadcast_shapes(*(value.shape for value in given))
        if not cases or not 0 < math.prod(cases) <= _FEW:
            return solve(*given)
        spread = np.broadcast_arrays(*given)
        found = [solve(*(value[index] for value in spread)) for index in np.ndindex(cases)]
        return [np.stack(each, -1).reshape(*np.shape(each[0]), *cases) for each in zip(*found, strict=True)]

    return solved
