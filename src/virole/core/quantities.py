"""Numbers with units, as people and programs give them, turned into SI floats."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from attrs import frozen

from virole.core.errors import InputError, quoted
from virole.core.text import Text, number, tr
from virole.core.units import Array, Unit, pretty, scaled, unit

if TYPE_CHECKING:
    from pint import Quantity

DecimalMark = Literal[",", "."]

_SPACES = str.maketrans("\u00a0\u202f\u2009\u2007'’−", "      -")
_QUANTITY = re.compile(r"([+-]?(?:\d[\d., ]*|[.,]\d+)(?:(?<! )[eE][+-]?\d+)?)(.*)", re.ASCII | re.DOTALL)
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_LONGEST = 200
_LARGEST_POWER = 99


@frozen(eq=False)
class SI:
    """A number or an array that is already in the SI unit of whatever it is given to."""

    value: float | Array


def split_quantity(written: str) -> tuple[str, str]:
    """The number and the unit of "43,2 m", both as text."""
    found = _QUANTITY.fullmatch(written.translate(_SPACES).strip()) if len(written) <= _LONGEST else None
    if not found:
        raise _not_a_number(written)
    return found[1].strip(), found[2].strip()


def decimal_mark(samples: Iterable[object]) -> DecimalMark | None:
    """The decimal mark that values written together prove, if they prove just one."""
    marks: set[DecimalMark] = set()
    for sample in samples:
        found = _QUANTITY.fullmatch(sample.strip()[:_LONGEST]) if isinstance(sample, str) else None
        digits = found[1].strip() if found else ""
        if re.fullmatch(r"[+-]?\d+,\d+", digits) and not _EITHER_WAY.fullmatch(digits):
            marks.add(",")
        elif re.fullmatch(r"[+-]?\d+\.\d+", digits):
            marks.add(".")
    return marks.pop() if len(marks) == 1 else None


def plain_digits(written: str, mark: DecimalMark | None = None) -> str:
    """A number with a decimal point and no grouping. "1,500" is read only if ``mark`` is a comma."""
    digits = written.translate(_SPACES).strip()
    if _EITHER_WAY.fullmatch(digits) and mark != ",":
        raise InputError(
            tr(
                "{given} is ambiguous: the comma may mark decimals or thousands. Write {small} or {large}."
            ).format(given=quoted(digits), small=digits.replace(",", "."), large=digits.replace(",", ""))
        )
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}( \d{3})+([.,]\d+)?", digits):
        digits = digits.replace(" ", "")
    elif re.fullmatch(r"[+-]?[1-9]\d{0,2}((,\d{3})+\.\d+|(,\d{3}){2,})", digits):
        digits = digits.replace(",", "")
    elif re.fullmatch(r"[+-]?[1-9]\d{0,2}((\.\d{3})+,\d+|(\.\d{3}){2,})", digits):
        digits = digits.replace(".", "")
    digits = digits.replace(",", ".")
    found = _PLAIN.fullmatch(digits) if len(digits) <= _LONGEST else None
    if not found or not math.isfinite(float(digits)) or abs(int((found[2] or "e0")[1:])) > _LARGEST_POWER:
        raise _not_a_number(written)
    return digits


def parse_number(written: str, mark: DecimalMark | None = None) -> float:
    return float(plain_digits(written, mark))


def _not_a_number(written: object) -> InputError:
    return InputError(
        tr("{given} is not a finite number. Write it like 43.2 or 43,2, then its unit if it has one.").format(
            given=quoted(written)
        )
    )


def to_si(given: object, expected: str, *, gauge: bool = False, mark: DecimalMark | None = None) -> Array:
    """A value in the SI unit ``expected``, as an array of its own.

    ``given`` is text ("43,2 m"), a pint quantity of any registry, a ``{"value", "unit"}`` mapping as in
    Virole's JSON, an `SI` value, or a bare number where no unit is expected. "barg" is taken only
    for a ``gauge`` pressure, and "bar abs" only for the others.
    """
    wanted = unit(expected)
    if isinstance(given, SI):
        return _floats(given.value)
    if isinstance(given, str):
        digits, spelling = split_quantity(given)
        value = parse_number(digits, mark)
        return np.asarray(_matching(spelling, wanted, given, gauge).to_si(value))
    if isinstance(given, Mapping) and isinstance(given.get("unit"), str) and "value" in given:
        return np.asarray(_matching(given["unit"], wanted, given, gauge).to_si(_floats(given["value"])))
    if hasattr(given, "magnitude") and hasattr(given, "units"):
        return _from_pint(given, wanted)
    if isinstance(given, list | tuple) and has_units(given):
        mark = mark or decimal_mark(given)
        return _floats([to_si(each, expected, gauge=gauge, mark=mark) for each in given])
    value_array = _floats(given)
    _matching("", wanted, given, gauge)
    return value_array


def typed_unit(given: object, si_value: float, expected: str, mark: DecimalMark | None = None) -> str | None:
    """The unit in which ``si_value`` was written, in what `to_si` has read; None if it was not written."""
    if isinstance(given, str):
        return split_quantity(given)[1]
    if isinstance(given, Mapping):
        return str(given["unit"])
    if isinstance(given, list | tuple) and has_units(given):
        mark = mark or decimal_mark(given)
        for each in given:
            for gauge in (False, True):
                with suppress(InputError):
                    if si_value in to_si(each, expected, gauge=gauge, mark=mark):
                        return typed_unit(each, si_value, expected, mark)
    elif units := getattr(given, "units", None):
        with suppress(InputError):  # pint has units that Virole does not spell
            found = unit(f"{units:~C}".replace("**", "^"))
            return found.spelling if found.dimension == unit(expected).dimension else None
    return None


def has_units(given: object) -> bool:
    """Whether this is text or a pint quantity, or a list that holds one."""
    if isinstance(given, list | tuple):
        return any(type(each) is not float and has_units(each) for each in given)
    return isinstance(given, str) or hasattr(given, "units")


def _floats(given: object) -> Array:
    try:
        array = np.asarray(given)
    except (ValueError, TypeError):
        raise _not_a_number(given) from None
    if array.dtype.kind not in "fiu" or np.ma.is_masked(given):
        raise _not_a_number(given)
    return array.astype(float, order="C")


def _from_pint(given: Any, wanted: Unit) -> Array:
    is_angle = "radian" in str((1 * given.units).to_root_units().units)
    if not given.is_compatible_with(wanted.pint) or is_angle != bool(wanted.dimension[-1]):
        raise _wrong_dimension(given.units, wanted)
    zero, one = (type(given)(number, given.units).m_as(wanted.pint) for number in (0.0, 1.0))
    return _floats(given.m_as(wanted.pint)) if zero else np.asarray(scaled(_floats(given.magnitude), one))


def _matching(spelling: str, wanted: Unit, given: object, gauge: bool) -> Unit:
    if not spelling and not wanted.dimensionless:
        example = {"rad": "deg", "Pa": "mbar"}.get(wanted.spelling, wanted.spelling)
        raise InputError(
            tr("{given} has no unit. Add one, such as {unit}.").format(given=quoted(given), unit=example)
        )
    found = unit(spelling)
    if found.dimension != wanted.dimension:
        raise _wrong_dimension(given, wanted)
    if found.datum and (found.datum == "gauge") != gauge:
        kind = tr("gauge") if gauge else tr("absolute")
        raise InputError(
            tr("{given} is the wrong kind of pressure: this one is {kind}.").format(
                given=quoted(given), kind=kind
            )
        )
    return found


def _wrong_dimension(given: object, wanted: Unit) -> InputError:
    expected = tr("a value in {unit}, or a unit like it")
    return InputError(
        tr("{given} has the wrong dimension: expected {expected}.").format(
            given=quoted(given),
            expected=tr("a pure number")
            if wanted.dimensionless
            else expected.format(unit=pretty(wanted.spelling)),
        )
    )


def quantity(value: float | Array, spelling: str) -> Quantity[Any]:
    """A pint quantity in the application's registry, which is left as it is."""
    import pint

    registry: Any = pint.get_application_registry()  # type: ignore[no-untyped-call]
    # A read-only view, so that converting it in place cannot alter a result's trace.
    magnitude = np.broadcast_to(value, np.shape(value)) if np.ndim(value) else float(value)
    made: Quantity[Any] = registry.Quantity(magnitude, unit(spelling).pint)
    return made


def amount(si_value: float, spelling: str, digits: int = 5) -> Text:
    """An SI value for reading, in the unit ``spelling``."""
    return _amount(float(si_value), spelling, digits)


@lru_cache(maxsize=16_384)
def _amount(si_value: float, spelling: str, digits: int) -> Text:
    value = unit(spelling).from_si(si_value)
    suffix = {"": "", "deg": "°"}.get(spelling, " " + pretty(spelling))
    return Text.written(lambda lang: number(value, lang, digits) + suffix)
