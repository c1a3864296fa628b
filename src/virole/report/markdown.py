"""Documents as Markdown pages, with formulas in MathML so that no script is needed."""

from __future__ import annotations

import base64
import posixpath
import re
from collections.abc import Iterable
from functools import lru_cache

from attrs import frozen

from virole.core.text import Lang, Text
from virole.report import document as doc
from virole.report import labels, mathml

_MARKUP = re.compile(r"[\\`*_{}\[\]<>#|&!~\"$]|^[-+=:]|(?<=\d)[.)](?= )")
_LINK = re.compile(r"\[([^][]*)\]\(([\w./-]+)\.md(#[\w.-]+)?\)")
_SPACED = re.compile(r" (?=[:;%](?: |$))")  # French sets a space there, at which no line may break
_MANY_LINKS = 20  # Markdown reads the rest of a paragraph again at each link, so these are written in HTML


def escape(words: str) -> str:
    """Words that neither Markdown nor HTML will take for markup."""
    return _MARKUP.sub(lambda found: f"&#{ord(found[0])};", words)


def render(blocks: Iterable[doc.Block], lang: Lang, path: str) -> str:
    """The page at ``path`` from the root of the site, which its links start from."""
    page = _Page(lang, path)
    return "\n\n".join(page.block(block) for block in blocks) + "\n"


@lru_cache(maxsize=8192)
def _words(plain: str, lang: Lang) -> str:
    return _SPACED.sub("\u00a0", escape(plain)) if lang == "fr" else escape(plain)


@lru_cache(maxsize=1024)
def _relative(page: str, start: str) -> str:
    return posixpath.relpath(page, posixpath.dirname(start) or ".")


@frozen
class _Page:
    lang: Lang
    path: str

    def block(self, block: doc.Block) -> str:
        match block:
            case doc.Heading():
                # The steps of worked calculations would drown the method's own in a search.
                marks = [f"#{block.anchor}"] * bool(block.anchor) + ["data-search-exclude"] * (
                    block.level > 3
                )
                anchor = f" {{ {' '.join(marks)} }}" if marks else ""
                return f"{'#' * block.level} {self.inline(block.content)}{anchor}"
            case doc.Paragraph():
                words = self.inline(block.content).strip()
                if words.count("](") > _MANY_LINKS:
                    words = _LINK.sub(r'<a href="\2.html\3">\1</a>', words)
                return words + (f"\n{{ .{block.tone} }}" if block.tone else "")
            case doc.Bullets():
                return "\n".join(f"- {self.inline(item).strip()}" for item in block.items)
            case doc.Table():
                rule = ["--:" if column in block.numeric else ":--" for column in range(len(block.header))]
                header, *rows = ([self.inline(cell) for cell in row] for row in (block.header, *block.rows))
                for (line, column), shade in block.shades.items():
                    rows[line][column] += f'<span class="shade-{shade}"></span>'
                return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))
            case doc.Formula():
                # One element a side, so that a narrow screen breaks the line at an equals sign.
                sides = (self._math(side, "= " if index else "") for index, side in enumerate(block.sides))
                return f'<div class="formula" data-search-exclude>{" ".join(sides)}</div>'
            case doc.Listing():
                return f"<pre><code>{escape(block.words)}</code></pre>"
            case doc.Figure():
                image = base64.b64encode(block.svg.encode()).decode()
                words = escape(doc.plain(block.caption, self.lang))
                picture = f'<img alt="{words}" src="data:image/svg+xml;base64,{image}">'
                return f"<figure>{picture}<figcaption>{words}</figcaption></figure>"

    def inline(self, content: doc.Inline) -> str:
        match content:
            case str():
                pass
            case Text() | doc.Either():
                return self.inline(labels.pieces(content, self.lang))
            case doc.Code():
                return f"<code>{escape(doc.plain(content, self.lang))}</code>"
            case doc.Strong():
                return f"<strong>{self.inline(content.content)}</strong>"
            case doc.Link():
                page, mark, fragment = content.target.partition("#")
                return f"[{self.inline(content.content)}]({_relative(page, self.path)}{mark}{fragment})"
            case doc.Anchor():
                return f'<span id="{content.name}"></span>'
            case doc.Math():
                return f"<span>{self._math(content)}</span>"  # Markdown takes a leading <math> for a block
            case list() | tuple():
                return "".join(self.inline(part) for part in content)
        return _words(doc.plain(content, self.lang), self.lang)

    def _math(self, math: doc.Math, before: str = "") -> str:
        return mathml.element(math, self.lang, before)
