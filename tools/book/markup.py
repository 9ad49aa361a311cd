"""From Markdown that reads well in JupyterLab to Pandoc's citations and links."""

import re
from collections.abc import Callable
from functools import cache
from pathlib import Path

from tools.book.contents import cells_of, works

FORMULA = re.compile(r"\$\$(.+?)\$\$", re.DOTALL)
NUMBER = re.compile(r"\s*\\tag\{(\d+)\}")
NOT_PROSE = re.compile(
    r"(```.*?```|`[^`]*`|\$\$.+?\$\$|\$[^$\n]+\$|\[[^\[\]]*\]\([^)]*\)|^#[^\n]*)",
    re.DOTALL | re.MULTILINE,
)
# "Their equation 3" and "equation 3 of the paper" are not this page's.
MENTION = re.compile(
    r"(?<![Ii]ts )(?<![Tt]heir )(?<!'s )\b([Ee]quations? )"
    r"(\d+(?:, \d+)*(?: (?:and|or|to) \d+)?)\b(?! of (?:that|the paper|[A-Z\[])| there)"
)


def in_prose(text: str, change: Callable[[str], str]) -> str:
    """`text`, with a `change` made outside its code, math, links and headings."""
    parts = NOT_PROSE.split(text)
    parts[::2] = map(change, parts[::2])
    return "".join(parts)


def with_citations(text: str) -> str:
    """`text`, with the year of each work that it names as a citation."""

    def cite(prose: str) -> str:
        for (authors, year), key in works().items():
            named = rf"\b({re.escape(authors)}(?:'s)?)"
            prose = re.sub(rf"{named} \({year}\)", rf"\1 [-@{key}]", prose)
            prose = re.sub(rf"\({named} {year}\)", f"[@{key}]", prose)
        return prose

    return in_prose(text, cite)


@cache
def equation_numbers(page: Path) -> set[str]:
    """The numbers that the equations of a `page` have."""
    texts = [c["source"] for c in cells_of(page) if c["cell_type"] == "markdown"]
    return set(NUMBER.findall("\n".join(texts)))


def with_equation_links(text: str, numbers: set[str], prefix: str = "") -> str:
    """`text`, with a link at each mention of an equation that has one of `numbers`."""

    def link(number: re.Match) -> str:
        is_here = number[0] in numbers
        return f"[{number[0]}](#{prefix}equation-{number[0]})" if is_here else number[0]

    def link_all(mention: re.Match) -> str:
        return mention[1] + re.sub(r"\d+", link, mention[2])

    return in_prose(text, lambda prose: MENTION.sub(link_all, prose))


def with_equation_anchors(text: str) -> str:
    """`text`, with an anchor at each numbered equation."""

    def anchored(formula: re.Match) -> str:
        number = NUMBER.search(formula[0])
        return f"[{formula[0]}]{{#equation-{number[1]}}}" if number else formula[0]

    return FORMULA.sub(anchored, text)
