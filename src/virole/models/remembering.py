"""Keeps the last solutions of a slow step, which a search or an audit's trials ask for again."""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

import numpy as np

from virole.core.units import Array
from virole.core.variables import Variable

_Solution = TypeVar("_Solution")
_REMEMBERED = 8  # two weathers and two states of storage, twice over
_SINGLE_CASES = 256  # they are small, and many trials leave a step as it was


def remembered(
    inputs: Sequence[Variable],
) -> Callable[[Callable[[Mapping[str, Array]], _Solution]], Callable[[Mapping[str, Array]], _Solution]]:
    """Keep the last solutions of a function of these inputs, since a search reads one many times."""
    names = [variable.name for variable in inputs]

    def decorate(
        solve: Callable[[Mapping[str, Array]], _Solution],
    ) -> Callable[[Mapping[str, Array]], _Solution]:
        def from_bytes(shapes: tuple[tuple[int, ...], ...], *contents: bytes) -> _Solution:
            arrays = (
                np.frombuffer(data).reshape(shape) for shape, data in zip(shapes, contents, strict=True)
            )
            with np.errstate(all="ignore"):
                return solve(dict(zip(names, arrays, strict=True)))

        of_arrays, of_one_case = (
            functools.lru_cache(most)(from_bytes) for most in (_REMEMBERED, _SINGLE_CASES)
        )

        def recalled(values: Mapping[str, Array]) -> _Solution:
            arrays = [np.asarray(values[name], float) for name in names]
            shapes = tuple([array.shape for array in arrays])
            return (of_arrays if any(shapes) else of_one_case)(shapes, *[array.tobytes() for array in arrays])

        return recalled

    return decorate
