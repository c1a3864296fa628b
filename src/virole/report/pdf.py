"""Documents as PDF, by typst. The same document gives the same bytes."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path

from attrs import frozen

from virole.core.text import Lang, Text
from virole.report import columns, labels
from virole.report import document as doc
from virole.report.typesetting import TYPST, typeset

_TEMPLATE = Path(__file__).with_name("template.typ")
_DIGIT, _TEXT_WIDTH = 0.465 * 8.5, (481.8, 728.5)  # points: in a table; of a page, upright then landscape
_UNSEEN = re.compile(r'display|upright|attach|frac|lr|thin|imes|tr:|["(), ]')
_LONGEST_NAME = 28  # characters
_SURE_TO_FIT = 70  # characters of a formula


def render(
    blocks: Iterable[doc.Block], lang: Lang, *, title: Text, footer: str = "", landscape: bool = False
) -> bytes:
    return laid_out(markup(blocks, lang, title=title, footer=footer, landscape=landscape))


def laid_out(whole: str) -> bytes:
    """The PDF of a `markup`. Other threads run meanwhile."""
    import typst

    made = typst.compile(whole.encode(), ignore_system_fonts=True)
    assert isinstance(made, bytes)
    return made


def markup(
    blocks: Iterable[doc.Block],
    lang: Lang,
    *,
    title: Text,
    footer: str = "",
    landscape: bool = False,
    parts: bool = False,
    contents: int = 0,
) -> str:
    """With ``parts``, each first-level heading starts a page. A paragraph that is a link to "#anchor" gets its page.

    ``contents`` is the deepest level of heading in a table of contents; 0 for none.
    """
    string = _Source(lang).string
    options = f'title: {string(title)}, footer: {string(footer)}, lang: "{lang}", landscape: {str(landscape).lower()}'
    options += f", parts: {str(parts).lower()}"
    return "\n\n".join(
        [
            _TEMPLATE.read_text("utf-8"),
            f"#show: report.with({options})",
            source(doc.with_contents(blocks, contents), lang, landscape=landscape),
        ]
    )


def source(blocks: Iterable[doc.Block], lang: Lang, *, landscape: bool = False) -> str:
    """The blocks in typst's markup."""
    return "\n\n".join(map(_Source(lang, landscape).block, blocks))


def picture(svg: str) -> bytes:
    """A drawing as a PNG image, fine enough to print across a page."""
    import typst

    page = "#set page(width: 17cm, height: auto, margin: 0pt)"
    whole = f'{page}\n#image(bytes({_quoted(svg)}), format: "svg", width: 100%)'
    made = typst.compile(whole.encode(), format="png", ppi=144, ignore_system_fonts=True)
    assert isinstance(made, bytes)
    return made


def _quoted(words: str) -> str:
    return '"' + words.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


@frozen
class _Source:
    """Words always go in as typst strings, never as markup."""

    lang: Lang
    landscape: bool = False

    def string(self, content: doc.Inline) -> str:
        return _quoted(doc.plain(content, self.lang))

    def block(self, block: doc.Block) -> str:
        match block:
            case doc.Heading():
                label = f"#label({_quoted(block.anchor)})" if block.anchor else ""
                start = "#pagebreak(weak: true)" * block.new_page
                return f"{start}#heading(level: {block.level}, {self.inline(block.content)}){label}"
            case doc.Paragraph(doc.Link(content, target)) if target.startswith("#"):
                return f"#entry(label({_quoted(target[1:])}), {self.inline(content)})"
            case doc.Paragraph():
                return f"#{block.tone or 'par'}({self.inline(block.content)})"
            case doc.Bullets():
                return f"#list({', '.join(map(self.inline, block.items))})"
            case doc.Table():
                return self._table(block)
            case doc.Formula():
                return self._formula(block.sides)
            case doc.Listing():
                return f"#raw({_quoted(block.words)}, block: true)"
            case doc.Figure():
                picture = f'image(bytes({_quoted(block.svg)}), format: "svg", width: 100%)'
                return f"#figure({picture}, caption: {self.inline(block.caption)}, numbering: none)"

    def inline(self, content: doc.Inline) -> str:
        return self._runs(labels.runs(content, self.lang))

    def _runs(self, runs: labels.Runs) -> str:
        written = []
        for piece, bold in runs:
            if isinstance(piece, str):
                each = _quoted(piece)
            elif isinstance(piece, doc.Code):
                each = self._code(piece)
            else:
                each = self._inline_math(piece)
            written.append(f"strong({each})" if bold else each)
        return written[0] if len(written) == 1 else "[" + "".join(f"#({each});" for each in written) + "]"

    def _code(self, code: doc.Code) -> str:
        """A long key may be broken after a dot, by no character that a copy would carry along."""
        words = doc.plain(code, self.lang)
        if len(words) <= _LONGEST_NAME:
            return f"box(raw({_quoted(words)}))" if "-" in words else f"raw({_quoted(words)})"
        return (
            "(" + " + h(0pt) + ".join(f"raw({_quoted(part)})" for part in re.split(r"(?<=\.)", words)) + ")"
        )

    def _inline_math(self, math: doc.Math) -> str:
        if not (symbol := doc.lone_symbol(math)):
            return f"${self._math(math)}$"
        base, italic, subscript = symbol
        name = f'text(style: "italic", {_quoted(base)})' if italic else _quoted(base)
        return f"{name} + sub(typographic: false, {_quoted(subscript)})" if subscript else name

    def _math(self, math: doc.Math) -> str:
        return typeset(math.expression, TYPST, self.lang, math.values)

    def _formula(self, sides: Sequence[doc.Math]) -> str:
        """Only a side that may be wider than the page is measured, which sets it twice."""
        written = (f"display({'= ' * bool(at)}{self._math(side)})" for at, side in enumerate(sides))
        boxes = (
            f"{'box' if len(_UNSEEN.sub('', each)) < _SURE_TO_FIT else 'fitted'}(${each}$)"
            for each in written
        )
        return f"#formula({', '.join(boxes)})"

    def _table(self, table: doc.Table) -> str:
        titles, *rows = columns.cells(table, self.lang)
        widths = columns.widths([titles, *rows], self.lang, _TEXT_WIDTH[self.landscape] / _DIGIT)
        aligns = ["right" if column in table.numeric else "left" for column in range(len(widths))]
        header = ", ".join(f"strong({self._runs(title)})" for title in titles)
        cells = [[self._runs(cell) for cell in row] for row in rows]
        for (line, column), shade in table.shades.items():
            cells[line][column] = f'shaded("{doc.SHADES[shade]}", {cells[line][column]})'
        return (
            f"#sheet(columns: ({''.join(f'{width * _DIGIT:.1f}pt, ' for width in widths)}), align: ({', '.join(aligns)},), "
            f"table.header({header}, rule), {', '.join(chain(*cells))})"
        )
