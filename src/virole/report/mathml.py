"""Equations in MathML, which a browser lays out with no script."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from virole.core.text import Lang
from virole.report import document as doc
from virole.report.typesetting import Plain, typeset

_MARKUP = re.compile(r"(<m(?:i|n|o|text)\b[^<]*</m\w+>|</?m[^<>]*>)")
_TOKEN = re.compile(r"\d+(?:\.\d+)?|\S")
_UNSAFE = re.compile(r"[&<>\\`*_\[\]|]")  # in HTML or in Markdown
_FENCE = '<mo stretchy="true" fence="true" form="{}fix">{}</mo>'


def element(math: doc.Math, lang: Lang, before: str = "") -> str:
    pieces = _MARKUP.split(before + typeset(math.expression, _MATHML, lang, math.values))
    pieces[::2] = [_tokens(signs) if signs else "" for signs in pieces[::2]]
    return f'<math displaystyle="true">{_row(*pieces)}</math>'


def _row(*inside: str) -> str:
    return f"<mrow>{''.join(inside)}</mrow>"


def _tag(name: str, *children: str) -> str:
    return f"<{name}>{''.join(map(_row, children))}</{name}>"


def _safe(characters: str) -> str:
    return _UNSAFE.sub(lambda found: f"&#{ord(found[0])};", characters)


@lru_cache(maxsize=4096)
def _tokens(characters: str, *, upright: bool = False) -> str:
    def token(each: str) -> str:
        kind = "mn" if each[0].isdecimal() else "mi" if each.isalpha() or each == "∞" else "mo"
        style = ' mathvariant="normal"' * (upright and kind == "mi")
        return f"<{kind}{style}>{_safe(each)}</{kind}>"

    return "".join(map(token, _TOKEN.findall(characters.replace("-", "−").replace("'", "′"))))


class _MathML(Plain):
    beside = '<mspace width="0.167em" />'
    space = '<mspace width="0.278em" />'
    stacks = True

    def symbol(self, base: str, subscript: str) -> str:
        name = _tokens(base, upright=len(base) > 1 and base.isascii())
        return _tag("msub", name, _tokens(subscript, upright=True)) if subscript else _row(name)

    def words(self, words: str) -> str:
        return "<mtext>" + _safe(words).replace(" ", "\u00a0") + "</mtext>"

    def number(self, digits: str, power: int) -> str:
        shown = f"<mn>{digits}</mn>" if digits[:1].isdecimal() else self.words(digits)
        return shown + (self.times + _tag("msup", "<mn>10</mn>", _tokens(str(power))) if power else "")

    def with_unit(self, number: str, unit: str) -> str:
        return number + self.space * (unit != "°") + self.unit(unit)

    def brackets(self, inside: str) -> str:
        return _row(_FENCE.format("pre", "("), inside, _FENCE.format("post", ")"))

    def fraction(self, top: tuple[str, int], bottom: tuple[str, int]) -> str:
        return _tag("mfrac", top[0], bottom[0])

    def power(self, base: str, exponent: tuple[str, int]) -> str:
        return _tag("msup", base, exponent[0])

    def root(self, inside: tuple[str, int]) -> str:
        return _tag("msqrt", inside[0])

    def function(self, name: str, arguments: str) -> str:
        return self.words(name) + self.brackets(arguments)

    def separator(self) -> str:
        return self.words(";") + self.space

    def cases(self, rows: Sequence[tuple[str, str]]) -> str:
        lines = ("".join(f'<mtd columnalign="left">{cell}</mtd>' for cell in row) for row in rows)
        return _row(
            _FENCE.format("pre", "{"), "<mtable>", *(f"<mtr>{line}</mtr>" for line in lines), "</mtable>"
        )

    def spaced(self, *parts: str) -> str:
        return self.space.join(parts)

    def integral(self, low: str, high: str, body: str) -> str:
        sign = "<mo>∫</mo>"
        return (f"<msubsup>{sign}{_row(low)}{_row(high)}</msubsup>" if low else sign) + body


_MATHML = _MathML()
