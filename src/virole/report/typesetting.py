"""A sympy expression as plain text, LaTeX or typst, with symbols or with numbers in their place.

sympy's own printers put terms in an order that no engineer would write, and cannot show units.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import sympy
from attrs import field, frozen

from virole.core.text import Lang, significand, superscript, tr
from virole.core.units import pretty

# How tightly a printed piece binds.
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_Piece = tuple[str, int]
_FUNCTIONS = {"log": "ln", "atan": "arctan", "asin": "arcsin", "acos": "arccos", "Min": "min", "Max": "max"}
_RELATIONS = {"==": "=", "<=": "≤", ">=": "≥", "!=": "≠"}
_IF, _ELSE = tr("if"), tr("otherwise")


class Plain:
    """One line of Unicode. The other notations replace its marks."""

    beside = "·"
    times = " × "
    stacks = False

    def symbol(self, base: str, subscript: str) -> str:
        return f"{base}_{subscript}" if subscript else base

    def words(self, words: str) -> str:
        return words

    def number(self, digits: str, power: int) -> str:
        return f"{digits}×10{superscript(power)}" if power else digits

    def with_unit(self, number: str, unit: str) -> str:
        return number + unit if unit == "°" else f"{number} {unit}"

    def unit(self, unit: str) -> str:
        """A unit whose fractional powers, as in kg^(1/3), are raised."""
        *raised, rest = re.split(r"\^\(([^()]*)\)", unit)
        pairs = zip(raised[::2], raised[1::2], strict=True)
        parts = [self.power(self.words(base), (self.words(power), _ATOM)) for base, power in pairs]
        return " ".join([*parts, self.words(rest)] if rest else parts)

    def brackets(self, inside: str) -> str:
        return f"({inside})"

    def fraction(self, top: _Piece, bottom: _Piece) -> str:
        return f"{_at_least(self, top, _PRODUCT)} / {_at_least(self, bottom, _POWER)}"

    def power(self, base: str, exponent: _Piece) -> str:
        if re.fullmatch(r"\d+", exponent[0]):
            return base + superscript(int(exponent[0]))
        return f"{base}^{_at_least(self, exponent, _ATOM)}"

    def root(self, inside: _Piece) -> str:
        return "√" + _at_least(self, inside, _ATOM)

    def function(self, name: str, arguments: str) -> str:
        return name + self.brackets(arguments)

    def separator(self) -> str:
        return "; "

    def cases(self, rows: Sequence[tuple[str, str]]) -> str:
        return "{" + "; ".join(f"{value} {condition}" for value, condition in rows) + "}"

    def spaced(self, *parts: str) -> str:
        return " ".join(parts)

    def integral(self, low: str, high: str, body: str) -> str:
        return f"∫[{low}; {high}] {body}" if low else f"∫ {body}"


class Latex(Plain):
    beside = r" \, "
    times = r" \times "
    stacks = True

    def symbol(self, base: str, subscript: str) -> str:
        name = rf"\mathrm{{{base}}}" if len(base) > 1 and base.isascii() else "{" + base + "}"
        return rf"{name}_{{\mathrm{{{subscript}}}}}" if subscript else name

    def words(self, words: str) -> str:
        parts = re.sub(r"[\\{}$&#<>]", " ", words).split("%")
        return r"\%".join(rf"\text{{{part}}}" if part else "" for part in parts)

    def number(self, digits: str, power: int) -> str:
        shown = digits if re.fullmatch(r"[\d.]+", digits) else self.words(digits)
        return rf"{shown} \times 10^{{{power}}}" if power else shown

    def with_unit(self, number: str, unit: str) -> str:
        return number + ("" if unit == "°" else r"\;") + self.unit(unit)

    def brackets(self, inside: str) -> str:
        return rf"\left({inside}\right)"

    def fraction(self, top: _Piece, bottom: _Piece) -> str:
        return rf"\frac{{{top[0]}}}{{{bottom[0]}}}"

    def power(self, base: str, exponent: _Piece) -> str:
        return f"{{{base}}}^{{{exponent[0]}}}"

    def root(self, inside: _Piece) -> str:
        return rf"\sqrt{{{inside[0]}}}"

    def function(self, name: str, arguments: str) -> str:
        return self.words(name) + self.brackets(arguments)

    def separator(self) -> str:
        return r";\;"

    def cases(self, rows: Sequence[tuple[str, str]]) -> str:
        return r"\begin{cases}" + r" \\ ".join(f"{value} & {when}" for value, when in rows) + r"\end{cases}"

    def spaced(self, *parts: str) -> str:
        return r"\;".join(parts)

    def integral(self, low: str, high: str, body: str) -> str:
        return rf"\int_{{{low}}}^{{{high}}} {body}" if low else rf"\int {body}"


class Typst(Plain):
    beside = " thin "
    times = " times "
    stacks = True

    def symbol(self, base: str, subscript: str) -> str:
        name = self.words(base) if len(base) > 1 and base.isascii() else " ".join(base)
        return f"{name}_({self.words(subscript)})" if subscript else name

    def words(self, words: str) -> str:
        return 'upright("' + re.sub(r'[\\"]', " ", words) + '")'

    def number(self, digits: str, power: int) -> str:
        return self.words(digits) + (f" times 10^({power})" if power else "")

    def with_unit(self, number: str, unit: str) -> str:
        return number + (" " if unit == "°" else " thin ") + self.unit(unit)

    def brackets(self, inside: str) -> str:
        return f"lr(({inside}))"

    def fraction(self, top: _Piece, bottom: _Piece) -> str:
        return f"frac({top[0]}, {bottom[0]})"

    def power(self, base: str, exponent: _Piece) -> str:
        return f"attach({base}, tr: {exponent[0]})"

    def root(self, inside: _Piece) -> str:
        return f"sqrt({inside[0]})"

    def function(self, name: str, arguments: str) -> str:
        return f"{self.words(name)} {self.brackets(arguments)}"

    def separator(self) -> str:
        return ' ";" thin '

    def cases(self, rows: Sequence[tuple[str, str]]) -> str:
        return "cases(" + ", ".join(f"{value} quad & {when}" for value, when in rows) + ")"

    def spaced(self, *parts: str) -> str:
        return " space ".join(parts)

    def integral(self, low: str, high: str, body: str) -> str:
        return f"integral_({low})^({high}) {body}" if low else f"integral {body}"


PLAIN, LATEX, TYPST = Plain(), Latex(), Typst()


def _at_least(notation: Plain, piece: _Piece, binding: int) -> str:
    return piece[0] if piece[1] >= binding else notation.brackets(piece[0])


def typeset(
    expression: Any, notation: Plain, lang: Lang, values: Mapping[Any, tuple[float, str]] | None = None
) -> str:
    """``expression`` in a notation. ``values`` gives the number and unit that replace a variable."""
    node = sympy.sympify(expression, strict=True)
    return _Setter(notation, lang, values).piece(node)[0] if values else _in_symbols(node, notation, lang)


@lru_cache(maxsize=4096, typed=True)
def _in_symbols(node: Any, notation: Plain, lang: Lang) -> str:
    return _Setter(notation, lang, {}).piece(node)[0]


@lru_cache(maxsize=4096)
def _terms_in_order(node: Any) -> tuple[Any, list[tuple[str, Any]]]:
    """The first, and each of the others after its sign."""
    first, *others = sorted(
        node.as_ordered_terms(),
        key=lambda term: (term.could_extract_minus_sign(), not term.is_Number, sympy.count_ops(term) > 3),
    )
    return first, [("−", -term) if term.could_extract_minus_sign() else ("+", term) for term in others]


@lru_cache(maxsize=4096, typed=True)
def _fraction(node: Any) -> tuple[bool, list[Any], list[Any]]:
    """Whether a product is negative, and its factors above and below the line, in reading order."""
    coefficient, factors = node.as_coeff_mul(rational=False)
    top, bottom, under_root = [], [], []
    if coefficient.is_Rational:
        top += [sympy.Integer(abs(coefficient.p))] if abs(coefficient.p) != 1 else []
        bottom += [sympy.Integer(coefficient.q)] if coefficient.q != 1 else []
    else:
        top.append(abs(coefficient))
    for factor in factors:
        base, exponent = factor.args if factor.is_Pow else (factor, sympy.S.One)
        if exponent.is_Number and exponent < 0:
            bottom.append(sympy.Pow(base, -exponent, evaluate=False) if exponent != -1 else base)
        elif exponent == sympy.S.Half:
            under_root.append(base)
        elif exponent.is_Add and (-exponent).as_coeff_Add()[0] < 0 and len(factors) > 1:
            bottom.append(sympy.Pow(base, -exponent, evaluate=False))  # sympy turns 1/x^(3γ−3) over
        else:
            top.append(factor)
    if under_root:  # sympy splits √(2·x) in two
        top.append(sympy.Pow(sympy.Mul(*under_root), sympy.S.Half, evaluate=False))
    return bool(coefficient < 0), _in_reading_order(top), _in_reading_order(bottom)


def _in_reading_order(factors: list[Any]) -> list[Any]:
    """By their kind, then as they are spelt. sympy is slow to spell, so only a tie asks it to."""
    kinds = [_kind(factor) for factor in factors]
    keys = [
        (*kind, str(factor) if not kind[1] and kinds.count(kind) > 1 else "")
        for kind, factor in zip(kinds, factors, strict=True)
    ]
    return [factors[at] for at in sorted(range(len(factors)), key=keys.__getitem__)]


def _kind(factor: Any) -> tuple[int, str]:
    base = factor.as_base_exp()[0]
    if factor.is_number:
        return (0 if factor.is_Number else 1), ""
    if isinstance(base, sympy.Symbol):
        written = getattr(base, "symbol", base.name)
        return (2 if not written[:1].isascii() else 3 if written[:1].islower() else 4), written
    return (5 if factor.is_Add else 6), ""


@frozen
class _Setter:
    notation: Plain
    lang: Lang
    values: Mapping[Any, tuple[float, str]]
    inline: bool = field(default=False)

    def piece(self, node: Any) -> _Piece:
        marks = self.notation
        if isinstance(node, sympy.Symbol):
            if node in self.values:
                return self._quantity(*self.values[node])
            base, _, subscript = (getattr(node, "symbol", "") or node.name).partition("_")
            return marks.symbol(base, subscript), _ATOM
        if node is sympy.pi or node is sympy.E:
            return marks.symbol("π" if node is sympy.pi else "e", ""), _ATOM
        if node.is_Number and (node.is_Integer or not node.is_Rational):
            return self._quantity(float(node), "", digits=7)
        if isinstance(node, sympy.Add):
            return self._sum(node)
        if isinstance(node, sympy.Mul | sympy.Pow | sympy.Rational):
            return self._product(node)
        return self._other(node)

    def _quantity(self, value: float, unit: str, digits: int = 6) -> _Piece:
        shown, power = significand(abs(value), self.lang, digits)
        written = self.notation.number(shown, power)
        written = self.notation.with_unit(written, pretty(unit)) if unit else written
        if value < 0:
            return "−" + written, _SUM
        return written, _PRODUCT if unit or power else _ATOM

    def _sum(self, node: Any) -> _Piece:
        first, signed = _terms_in_order(node)
        written = self.piece(first)[0]
        for sign, term in signed:
            written += f" {sign} {_at_least(self.notation, self.piece(term), _PRODUCT)}"
        return written, _SUM

    def _product(self, node: Any) -> _Piece:
        negative, top, bottom = _fraction(node)
        piece = self._factors(top)
        if bottom and self.inline:
            below = _at_least(self.notation, self._factors(bottom), _POWER)
            slash = r" \/ " if self.notation is TYPST else "/"
            piece = _at_least(self.notation, piece, _PRODUCT) + slash + below, _PRODUCT
        elif bottom:
            piece = self.notation.fraction(piece, self._factors(bottom)), _PRODUCT
        return ("−" + _at_least(self.notation, piece, _PRODUCT), _SUM) if negative else piece

    def _factors(self, factors: list[Any]) -> _Piece:
        pieces = [self._raised(f) if f.is_Pow else self.piece(f) for f in factors]
        if len(pieces) < 2:
            return pieces[0] if pieces else ("1", _ATOM)
        numeric = self.values or sum(factor.as_base_exp()[0].is_Number for factor in factors) > 1
        sign = self.notation.times if numeric else self.notation.beside
        return sign.join(_at_least(self.notation, piece, _PRODUCT) for piece in pieces), _PRODUCT

    def _raised(self, node: Any) -> _Piece:
        base = self.piece(node.base)
        if node.exp == sympy.S.Half:
            return self.notation.root(base), _POWER
        exponent = _Setter(self.notation, self.lang, self.values, inline=True).piece(node.exp)
        return self.notation.power(_at_least(self.notation, base, _ATOM), exponent), _POWER

    def _other(self, node: Any) -> _Piece:
        marks = self.notation
        if isinstance(node, sympy.Piecewise):
            rows = [(self.piece(value)[0], self._condition(when)) for value, when in node.args]
            return marks.cases(rows), _ATOM
        if isinstance(node, sympy.Rel):
            sign = _RELATIONS.get(node.rel_op, node.rel_op)
            return f"{self.piece(node.lhs)[0]} {sign} {self.piece(node.rhs)[0]}", _SUM
        if isinstance(node, sympy.And | sympy.Or):
            word = (tr("and") if isinstance(node, sympy.And) else tr("or"))(self.lang)
            return marks.spaced("", marks.words(word), "").join(self.piece(a)[0] for a in node.args), _SUM
        if isinstance(node, sympy.Derivative):
            below = marks.beside.join(self._differential(variable) for variable in node.variables)
            return marks.fraction((self._differential(node.expr), _ATOM), (below, _ATOM)), _PRODUCT
        if isinstance(node, sympy.Integral):
            body = _at_least(marks, self.piece(node.function), _PRODUCT)
            for variable, *ends in node.limits:
                low, high = (self.piece(end)[0] for end in ends) if ends else ("", "")
                body = marks.integral(low, high, marks.spaced(body, self._differential(variable)))
            return body, _PRODUCT
        if isinstance(node, sympy.UnevaluatedExpr):
            return self.piece(node.args[0])
        name = type(node).__name__
        arguments = marks.separator().join(self.piece(argument)[0] for argument in node.args)
        return marks.function(_FUNCTIONS.get(name, name.lower()), arguments), _ATOM

    def _condition(self, when: Any) -> str:
        if when == sympy.true:
            return self.notation.words(_ELSE(self.lang))
        return self.notation.spaced(self.notation.words(_IF(self.lang)), self.piece(when)[0])

    def _differential(self, node: Any) -> str:
        return self.notation.words("d") + _at_least(self.notation, self.piece(node), _ATOM)
