"""The nbdev processor that adds what only Quarto understands to a staged page."""

import ast
import os
import re
import shutil
from pathlib import Path

from fastcore.nbio import mk_cell
from nbdev.process import Processor

from tools.book.contents import NBS, ROOT, heading_of, workings, workings_of
from tools.book.explorers import explorers_of
from tools.book.markup import (
    equation_numbers,
    with_citations,
    with_equation_anchors,
    with_equation_links,
)
from tools.book.programs import katex_folder

NOT_SHOWN = {"export", "hide", "default_exp"}


def markdown(text: str):
    """A cell that holds `text`."""
    return mk_cell(text, "markdown")


def raw_html(html: str) -> str:
    """Markdown that Pandoc hands on untouched."""
    return f"`````{{=html}}\n{html}\n`````\n"


def anchors(cell) -> list:
    """A place to link to for each name that `cell` exports."""
    if not cell.directives_.keys() & {"export", "exports"}:
        return []
    kinds = ast.FunctionDef | ast.ClassDef
    names = [
        n.name.lower() for n in ast.parse(cell.source).body if isinstance(n, kinds)
    ]
    spans = "".join(f'<span id="{name}"></span>' for name in names)
    return [markdown(raw_html(spans))] if names else []


def code_cells(cell, explorer: str | None) -> list:
    """What stands for one code `cell` on the page."""
    if explorer:
        cell.outputs = []
        return [cell, markdown(raw_html(explorer))]
    for output in cell.outputs:  # Quarto loads jQuery from the network for HTML outputs
        if html := output.get("data", {}).pop("text/html", None):
            output["data"] = {"text/markdown": [raw_html("".join(html))]}
    label = re.sub(r"\W", "-", cell.id.lower())
    captioned = rf"\g<0>#| fig-cap: \1\n#| label: fig-{label}\n"
    cell.source = re.sub(r"#\| fig-alt: (.*)\n", captioned, cell.source)
    if cell.directives_.get("code-summary") != "Solution":
        return [cell]
    cell.source = re.sub(r"#\| code-(fold|summary).*\n", "", cell.source)
    opening = '::: {.callout-tip title="Solution" collapse="true" icon="false"}'
    return [markdown(opening), cell, markdown(":::")]


def links_to(pages: list[Path], here: Path) -> str:
    """A list of `pages`, each with its one line."""
    lines = []
    for page in pages:
        title, line = heading_of(page)
        address = Path(os.path.relpath(page, here.parent)).as_posix()
        lines.append(f"- [{title}]({address}). {line}")
    return "\n".join(lines)


def closing_text(page: Path) -> str:
    """The list of works or of workings with which a `page` ends."""
    if page == Path("reference/bibliography.ipynb"):
        return '---\nnocite: "@*"\n---\n\n::: {#refs}\n:::'
    if page == Path("reference/workings.ipynb"):
        groups: dict[str, list[Path]] = {}
        for other in workings():
            groups.setdefault(other.parent.as_posix(), []).append(other)
        lists = (f"## {name}\n\n{links_to(own, page)}" for name, own in groups.items())
        return "\n\n".join(lists)
    own = workings_of(page)
    return f"## Workings\n\n{links_to(own, page)}" if own else ""


class ForQuarto(Processor):
    """Adds anchors, links, citations, captions, callouts and live explorers."""

    def end(self) -> None:
        """Rewrite the page's cells."""
        page = Path(self.nb.path_).resolve().relative_to(NBS)
        if page == Path("index.ipynb"):
            shutil.copytree(katex_folder(), ROOT / "_proc/katex", dirs_exist_ok=True)
        explorers = explorers_of(page)
        numbers = equation_numbers(page)
        cells = []
        for cell in self.nb.cells:
            if cell.cell_type == "raw":  # a lesson keeps the number in its address
                cell.source = re.sub(r"output-file: .*\n", "", cell.source)
                cells.append(cell)
            elif cell.cell_type == "markdown":
                text = with_equation_links(with_citations(cell.source), numbers)
                aims = r'::: {.callout-note title="Aims"}\n\1\n:::'
                text = re.sub(r"\A\*\*Aims\.\*\* (.*)", aims, text)
                cells.append(markdown(with_equation_anchors(text)))
            else:
                cells += anchors(cell)
                if not cell.directives_.keys() & NOT_SHOWN:
                    cells += code_cells(cell, explorers.get(cell.id))
        if closing := closing_text(page):
            cells.append(markdown(closing))
        self.nb.cells = cells
