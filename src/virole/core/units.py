"""The units that Virole reads, and their value in SI.

Users' text never reaches pint, which takes "mb" for a millibarn and rejects "m3". The allow-list below
also keeps pint's start-up off the command line's path; a test holds every entry against pint.
"""

from __future__ import annotations

import math
import re
from fractions import Fraction
from functools import lru_cache
from typing import Literal, TypeVar

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from virole.core.errors import InputError, quoted
from virole.core.text import superscript, tr

Array = NDArray[np.float64]
Mask = NDArray[np.bool_] | np.bool_ | bool
_Number = TypeVar("_Number", float, Array)

# Powers of m, kg, s, K, mol and rad. An angle counts as a dimension, so that "75" is not read as radians.
_Dimension = tuple[Fraction, ...]
_FAMILIES: dict[tuple[int, ...], dict[str, tuple[str, float]]] = {
    (0, 0, 0, 0, 0, 0): {"%": ("percent", 1e-2), "ppm": ("ppm", 1e-6)},
    (1, 0, 0, 0, 0, 0): {
        "m": ("m", 1), "mm": ("mm", 1e-3), "cm": ("cm", 1e-2), "dm": ("dm", 0.1), "km": ("km", 1e3),
        "ft": ("foot", 0.3048), "in": ("inch", 0.0254),
    },
    (2, 0, 0, 0, 0, 0): {"ha": ("hectare", 1e4)},
    (3, 0, 0, 0, 0, 0): {"L": ("liter", 1e-3)},
    (0, 1, 0, 0, 0, 0): {"kg": ("kg", 1), "g": ("g", 1e-3), "mg": ("mg", 1e-6), "t": ("tonne", 1e3)},
    (0, 0, 1, 0, 0, 0): {"s": ("s", 1), "ms": ("ms", 1e-3), "min": ("minute", 60), "h": ("hour", 3600)},
    (0, 0, 0, 1, 0, 0): {"K": ("K", 1)},
    (0, 0, 0, 0, 1, 0): {"mol": ("mol", 1), "kmol": ("kmol", 1e3)},
    (0, 0, 0, 0, 0, 1): {"rad": ("radian", 1), "deg": ("degree", math.pi / 180)},
    (1, 1, -2, 0, 0, 0): {"N": ("N", 1)},
    (-1, 1, -2, 0, 0, 0): {
        "Pa": ("Pa", 1), "hPa": ("hPa", 1e2), "kPa": ("kPa", 1e3), "MPa": ("MPa", 1e6),
        "mbar": ("mbar", 1e2), "bar": ("bar", 1e5), "atm": ("atm", 101325),
        "mmHg": ("mmHg", 133.322387415), "psi": ("psi", 6894.757293168364),
    },
    (2, 1, -2, 0, 0, 0): {"J": ("J", 1), "kJ": ("kJ", 1e3), "MJ": ("MJ", 1e6), "GJ": ("GJ", 1e9)},
    (2, 1, -3, 0, 0, 0): {"W": ("W", 1), "kW": ("kW", 1e3), "MW": ("MW", 1e6), "GW": ("GW", 1e9)},
}  # fmt: skip
_ATOMS = {
    spelling: (pint_name, float(factor), dimension)
    for dimension, atoms in _FAMILIES.items()
    for spelling, (pint_name, factor) in atoms.items()
}
SPELLINGS = tuple(_ATOMS)

# Looked up in lower case. No entry may stand for both a milli- and a mega- unit.
_SYNONYMS = {
    synonym: atom
    for atom, synonyms in {
        "m": "metre metres mètre mètres meter meters", "mm": "mm millimètre millimètres",
        "cm": "cm", "km": "km", "ft": "ft feet", "L": "l litre litres", "kg": "kg", "t": "tonne tonnes",
        "s": "sec seconde secondes second seconds", "min": "min mn minute minutes",
        "h": "heure heures hour hours", "kmol": "kmole", "deg": "° deg degre degres degré degrés degree degrees",
        "Pa": "pa pascal pascals", "hPa": "hpa", "kPa": "kpa", "bar": "bar bars",
        "mbar": "mbar mbars mb millibar millibars", "kW": "kw", "kJ": "kj", "ppm": "ppmv",
    }.items()
    for synonym in synonyms.split()
}  # fmt: skip
_CELSIUS = ("°c", "degc", "ºc", "° c", "celsius", "℃")
_ZERO_CELSIUS = 273.15
_DATUM = re.compile(
    r"(m?bars?|[hkM]?Pa|psi) ?\(?(?:(g|rel\.?|relatifs?|eff\.?)|(a|abs\.?|absolus?))\)?", re.IGNORECASE
)
_TOKEN = re.compile(r"\^\(-?\d{1,2}/[1-9]\)|\^?-?\d{1,2}(?:\.\d{1,3})?(?![\d.]\d)|[^\W\d_]+|[%°()/*]")
_PLAIN = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹·⋅×−º", "-0123456789***-°")
_LONGEST = 40


@frozen
class Unit:
    """A unit as it was written: ``si = number * factor + offset``."""

    spelling: str
    factor: float
    dimension: _Dimension
    pint: str
    offset: float = 0.0
    datum: Literal["gauge", "absolute"] | None = None

    @property
    def dimensionless(self) -> bool:
        return not any(self.dimension)

    def to_si(self, value: _Number) -> _Number:
        return value + self.offset if self.offset else scaled(value, self.factor)

    def from_si(self, value: _Number) -> _Number:
        return value if self.factor == 1 and not self.offset else (value - self.offset) / self.factor


def scaled(value: _Number, factor: float) -> _Number:
    """``value * factor``, by a division where that is exact: 10 200 mm must not be more than 10.2 m."""
    if factor == 1:
        return value
    divisor = round(1 / factor)
    return (
        value / divisor
        if divisor > 1 and math.isclose(divisor * factor, 1, rel_tol=1e-14)
        else value * factor
    )


@lru_cache(maxsize=1024)
def unit(spelling: str) -> Unit:
    """Read a unit such as "mbar", "m3/h", "kg/(m²·s)" or "°C"; "" is a pure number."""
    written = spelling.strip()
    if written.lower() in _CELSIUS:
        return Unit(written, 1.0, unit("K").dimension, "degC", offset=_ZERO_CELSIUS)
    if marked := _DATUM.fullmatch(written):
        base = unit(marked[1])
        return Unit(
            written, base.factor, base.dimension, base.pint, datum="gauge" if marked[2] else "absolute"
        )
    try:
        powers = _powers(written)
    except (LookupError, ValueError):
        raise InputError(
            tr("{unit} is not a unit that Virole reads. Units are built from: {known}, °C.").format(
                unit=quoted(written), known=", ".join(SPELLINGS)
            )
        ) from None
    return Unit(
        written,
        math.prod(_ATOMS[atom][1] ** float(power) for atom, power in powers),
        tuple(sum((_ATOMS[a][2][axis] * p for a, p in powers), Fraction(0)) for axis in range(6)),
        " * ".join(f"{_ATOMS[atom][0]} ** ({power})" for atom, power in powers) or "dimensionless",
    )


def _powers(written: str) -> list[tuple[str, Fraction]]:
    if written in ("", "1", "-"):
        return []
    plain = re.sub(r"\.(?=[^\W\d]|\()", "*", written.translate(_PLAIN).replace("**", "^"))
    tokens = _TOKEN.findall(plain)
    if len(plain) > _LONGEST or "".join(tokens) != "".join(plain.split()):
        raise ValueError(written)
    tokens.reverse()
    powers = _product(tokens)
    if tokens or any(abs(power) > 9 for _, power in powers):
        raise ValueError(written)
    return powers


def _product(tokens: list[str]) -> list[tuple[str, Fraction]]:
    """Consume factors from the end of ``tokens``, up to a closing bracket."""
    powers = _factor(tokens)
    while tokens and tokens[-1] != ")":
        sign = -1 if tokens[-1] == "/" else 1
        if tokens[-1] in "*/":
            tokens.pop()
        powers += [(atom, sign * power) for atom, power in _factor(tokens)]
    return powers


def _factor(tokens: list[str]) -> list[tuple[str, Fraction]]:
    token = tokens.pop()
    if token == "(":
        powers = _product(tokens)
        tokens.pop()
    elif token == "1":
        powers = []
    else:
        powers = [(token if token in _ATOMS else _SYNONYMS[token.lower()], Fraction(1))]
    if tokens and tokens[-1][0] in "^-0123456789":
        exponent = Fraction(tokens.pop().strip("^()"))
        powers = [(atom, power * exponent) for atom, power in powers]
    return powers


@lru_cache(maxsize=1024)
def pretty(spelling: str) -> str:
    """A unit for reading: "kW/m^2" as "kW/m²"."""
    raised = re.sub(r"\^(-?\d+)(?![.\d])", lambda power: superscript(int(power[1])), spelling)
    return {"deg": "°", "degC": "°C"}.get(raised, raised.replace("*", "·"))
