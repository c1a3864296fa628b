"""The short cuts of a site's build give what the long way gives."""

import re
from xml.etree import ElementTree

import markdown
import numpy as np
import pytest

import virole
from virole.core.errors import InputError
from virole.core.text import Text
from virole.report import note
from virole.report.chart import Level, chart
from virole.report.document import Bullets, Code, Heading, Link, Listing, Paragraph, Table
from virole.report.site.build import Branch, build
from virole.report.site.pages import Page
from virole.report.site.prepared import Prepared, broken_links

AWKWARD = ["- a | b", "| <b>c</b> [d](e.md) **f** \\", "# 1. { .g } &amp; `h`", "::: os.system", "<div>"]
SVG = "{http://www.w3.org/2000/svg}"


def as_html(source):
    return markdown.markdown(source, extensions=["tables", "attr_list", "toc"]).replace('.md"', '.html"')


def test_prepared_pages_are_what_markdown_makes_of_them():
    result = virole.calc("tank-explosion", diameter="20 m", height="10 m")
    blocks = [*note.note(result, 2), Listing("a\n\n- b"), Bullets(AWKWARD), Table(AWKWARD, [AWKWARD], [1])]
    for words in AWKWARD:
        blocks += [Heading(words, 4), Paragraph(words), Paragraph([Link(Code(words), "a.md")], "aside")]
    body, prepared = Page("b/c.md", Text.plain(""), blocks).body("fr"), Prepared()
    short = re.sub(
        r'(?:<p>)?<wbr data-held="(\d+)">(?:</p>)?',
        lambda found: prepared.held[int(found[1])][1],
        as_html(prepared.markdown(body, "")),
    )

    def lines(page):
        page = page.replace(".md#", ".html#").replace("<h4 data-search-exclude", "<h4")
        return [line for line in page.splitlines() if line]

    assert lines(short) == lines(as_html(body))


def test_the_index_reads_words_but_no_formula_and_no_step():
    prepared = Prepared()
    prepared.markdown(
        '# T\n\n[a](b.md) <code>c</code>\n{ .aside }\n\n<div class="formula" data-search-exclude>d</div>\n\n'
        "#### e { data-search-exclude }\n\nf\n\n## U\n\n- g",
        "",
    )
    assert [words for words, _ in prepared.held] == ["<p>a <code>c</code></p>", "<ul>\n<li>g</li>\n</ul>"]


def test_a_link_needs_its_page_and_its_anchor():
    links = ("../b.html#x", "../b.html", "../b.html#y", "b.html", "https://example.org/c.html")
    pages = {"a/a.html": "".join(f'<a href="{link}">' for link in links), "b.html": '<p id="x">'}
    assert broken_links(pages) == ["a/a.html: ../b.html#y", "a/a.html: b.html#"]


def test_a_broken_link_stops_the_build(tmp_path):
    page = Page("index.md", Text.plain("A"), [Heading("A", 1), Paragraph(Link("b", "index.md#nowhere"))])
    with pytest.raises(InputError, match="nowhere"):
        build([Branch(lambda _: [page])], tmp_path, "en")


def test_a_chart_puts_its_dot_on_its_curve_and_keeps_words_as_words():
    x = np.linspace(10, 100, 10)
    y = np.where(x == 80, np.nan, 1000 / x)
    drawing = chart(x, y, [Level(25, '<b>"--', "#0072b2", 40)], (5, 200), ("m", "é & 漢"), "fr")
    root = ElementTree.fromstring(drawing)
    dot = root.find(f".//{SVG}circle")
    curve = root.find(f"{SVG}g[@clip-path]/{SVG}path").get("d")
    assert f" {dot.get('cx')} {dot.get('cy')} " in curve and curve.count("M") == 2
    words = {each.get("aria-label"): each.get("transform") for each in root.iter(f"{SVG}g")}
    assert {'<b>"--', "é & 漢", "5", "50", "200"} <= words.keys()
    assert words["40"].startswith(f"translate({dot.get('cx')} ")
