"""What a method is made of: equations, named procedures and rules."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import Any

import numpy as np
import sympy
from attrs import field, frozen

from virole.core.arrays import in_blocks
from virole.core.errors import InputError
from virole.core.kernels import kernel
from virole.core.sources import Citation
from virole.core.text import Text, tr
from virole.core.units import Array, Unit, unit
from virole.core.variables import Value, Variable, as_words

# sympy's own try to prove which argument wins, or that the sides are equal, which slows the loading of the methods.
Min, Max, Eq = (partial(each, evaluate=False) for each in (sympy.Min, sympy.Max, sympy.Eq))


def _expression(given: Any) -> sympy.Expr:
    return sympy.sympify(given, strict=True)  # strict: numbers pass, text does not


@frozen(eq=False)
class Equation:
    """``output = expression``, written once.

    An empirical fit lists in ``fit_units`` the unit that it expects for each variable with a dimension,
    the output included. Values come and go in SI all the same.
    """

    output: Variable
    expression: sympy.Expr = field(converter=_expression)
    source: Citation = field(kw_only=True)
    note: Text | None = field(default=None, kw_only=True)
    fit_units: Mapping[Variable, str] = field(factory=dict, kw_only=True)

    @property
    def title(self) -> Text:
        return self.output.meaning

    @cached_property
    def outputs(self) -> tuple[Variable, ...]:
        return (self.output,)

    @cached_property
    def inputs(self) -> tuple[Variable, ...]:
        return tuple(sorted(self.expression.free_symbols, key=lambda variable: variable.name))

    @cached_property
    def signature(self) -> str:
        """What the fingerprint knows of this equation: its mathematics, not its typesetting."""
        units = sorted((variable.name, spelling) for variable, spelling in self.fit_units.items())
        return f"{self.output.name}={_canonical(self.expression)}{units or ''}"

    @cached_property
    def _kernel(self) -> Callable[..., Array]:
        return partial(in_blocks, kernel(self.inputs, self.expression))

    @cached_property
    def _strict_kernel(self) -> Callable[..., Array]:
        return np.errstate(all="raise", under="ignore")(self._kernel)

    @cached_property
    def _fitted(self) -> dict[Variable, Unit]:
        """The units of a fit that are not SI."""
        units = {variable: unit(spelling) for variable, spelling in self.fit_units.items()}
        return {variable: each for variable, each in units.items() if each.factor != 1 or each.offset}

    def __call__(self, **values: float | Array) -> Array:
        """Evaluate outside a trace, in SI. A hypothesis goes by the last part of its key."""
        by_name = [values[v.name if v.name in values else v.name.rpartition(".")[2]] for v in self.inputs]
        return self.evaluate(*[np.asarray(value, float) for value in by_name])[0]

    def evaluate(self, *given: Value) -> tuple[Array, ...]:
        """The output, from the values of `inputs` in their order. A NaN among them passes through."""
        values, fitted = [*map(np.asarray, given)], self._fitted
        if fitted:
            values = [
                fitted[v].from_si(x) if v in fitted else x for v, x in zip(self.inputs, values, strict=True)
            ]
        try:
            result = self._strict_kernel(*values)
        except FloatingPointError:  # perhaps only in a branch that is not taken
            with np.errstate(all="ignore"):
                result = self._kernel(*values)
                if np.any(~np.isfinite(result) & np.isfinite(sum(0 * value for value in values))):
                    raise _no_value(self.output) from None
        if fitted and self.output in fitted:
            result = fitted[self.output].to_si(result)
        return (np.asarray(result, float),)


def _no_value(variable: Variable) -> InputError:
    return InputError(
        tr("these inputs are out of the method's range: {meaning} ({name}) has no finite value.").format(
            meaning=variable.meaning, name=variable.name
        )
    )


def _canonical(node: Any) -> str:
    if not node.args:
        return repr(float(node)) if node.is_number and node.is_real else str(node)
    parts = [_canonical(argument) for argument in node.args]
    unordered = isinstance(node, sympy.Add | sympy.Mul | sympy.Min | sympy.Max | sympy.And | sympy.Or)
    return f"{type(node).__name__}({','.join(sorted(parts) if unordered else parts)})"


@frozen
class TableRow:
    """One row of a `DataTable`, read by column name: ``row["slope"]``, ``row.words("class")``."""

    cells: Mapping[str, str | float]

    def __getitem__(self, column: str) -> float:
        cell = self.cells[column]
        if isinstance(cell, str):
            raise TypeError(f"the column {column} holds text, not numbers")
        return cell

    def words(self, column: str) -> str:
        return as_words(self.cells[column])


@frozen(eq=False)
class DataTable:
    """Published coefficients that a procedure reads, such as the fit of a chart.

    Models read it by column name, with `where`, `row` or `column`.
    """

    name: str
    title: Text
    source: Citation
    columns: tuple[str, ...]
    rows: tuple[tuple[str | float, ...], ...]

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(repr(self.rows).encode()).hexdigest()[:16]

    @cached_property
    def named_rows(self) -> tuple[TableRow, ...]:
        return tuple(TableRow(dict(zip(self.columns, row, strict=True))) for row in self.rows)

    def where(self, **cells: str | float) -> list[TableRow]:
        """The rows that hold these cells, in the table's order."""
        return [row for row in self.named_rows if all(row.cells[name] == cells[name] for name in cells)]

    def row(self, **cells: str | float) -> TableRow:
        """The one row that holds these cells."""
        found = self.where(**cells)
        if len(found) != 1:
            raise LookupError(f"the table {self.name} has {len(found)} rows with {cells}")
        return found[0]

    def column(self, name: str) -> Array:
        """A column of numbers."""
        return np.array([row[name] for row in self.named_rows], dtype=float)


@frozen(eq=False, kw_only=True)
class Procedure:
    """A step with no closed form (a root, an integral, a chart), traced like an equation.

    ``function`` takes the values of ``inputs`` in order, in SI, and returns those of ``outputs``: a tuple
    if there are several. With ``elementwise`` it is written for floats and applied over arrays.
    ``relations`` are the sympy equalities that it solves, for readers and for the dimension check.
    """

    name: str
    title: Text
    note: Text
    inputs: tuple[Variable, ...]
    outputs: tuple[Variable, ...]
    function: Callable[..., Any]
    source: Citation
    relations: tuple[sympy.Basic, ...] = ()
    tables: tuple[DataTable, ...] = ()
    elementwise: bool = False

    @cached_property
    def signature(self) -> str:
        return " ".join([self.name, *(table.digest for table in self.tables)])

    def evaluate(self, *values: Value) -> tuple[Array, ...]:
        try:
            with np.errstate(all="ignore"):  # a NaN is how a procedure says "out of range"
                result = self._over_arrays(values) if self.elementwise else self.function(*values)
        except (OverflowError, ZeroDivisionError):
            raise _no_value(self.outputs[0]) from None
        return tuple(np.asarray(r, dtype=float) for r in (result if len(self.outputs) > 1 else [result]))

    def _over_arrays(self, values: tuple[Value, ...]) -> Any:
        shape = np.broadcast_shapes(*(value.shape for value in values if isinstance(value, np.ndarray)))
        spread = [np.broadcast_to(v, shape) if isinstance(v, np.ndarray) else v for v in values]
        results = np.empty((len(self.outputs), *shape))
        for index in np.ndindex(shape):
            arguments = (float(v[index]) if isinstance(v, np.ndarray) else v for v in spread)
            results[(slice(None), *index)] = self.function(*arguments)
        return results if len(self.outputs) > 1 else results[0]


@frozen(eq=False, kw_only=True)
class Rule:
    """A decision that a publication prescribes. The trace shows what it read and how it came out."""

    name: str
    title: Text
    note: Text
    source: Citation
    inputs: tuple[Variable, ...] = ()
    outputs: tuple[Variable, ...] = ()

    @property
    def signature(self) -> str:
        return self.name


Definition = Equation | Procedure | Rule
