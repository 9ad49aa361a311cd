"""What the book holds: its sections, its pages and the works that it cites."""

import json
import re
from functools import cache
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[2]
NBS, CACHE = ROOT / "nbs", ROOT / ".cache"
BIBLIOGRAPHY = NBS / "reference" / "references.bib"


@cache
def cells_of(page: Path) -> list[dict]:
    """The cells of the notebook at `page`, a path below nbs/, with joined sources."""
    cells = json.loads((NBS / page).read_text(encoding="utf-8"))["cells"]
    return [cell | {"source": "".join(cell["source"])} for cell in cells]


def heading_of(page: Path) -> tuple[str, str]:
    """The title of a page, and the line under it."""
    title, _, line = cells_of(page)[0]["source"].partition("\n\n> ")
    return title.removeprefix("# "), line.split("\n")[0]


def all_pages() -> list[Path]:
    """Every notebook, by its path below nbs/."""
    found = (path.relative_to(NBS) for path in sorted(NBS.rglob("*.ipynb")))
    return [page for page in found if ".ipynb_checkpoints" not in page.parts]


@cache
def sections() -> dict[str, list[Path]]:
    """The pages of the sidebar by section. Those in no section come under ''."""
    config = yaml.safe_load((ROOT / "_quarto.yml").read_text(encoding="utf-8"))
    found: dict[str, list[Path]] = {"": []}
    for entry in config["website"]["sidebar"]["contents"]:
        if isinstance(entry, str):
            found[""].append(Path(entry))
        else:
            found[entry["section"]] = list(map(Path, entry["contents"]))
    return found


def workings() -> list[Path]:
    """The pages that the sidebar leaves out."""
    listed = {page for pages in sections().values() for page in pages}
    return [page for page in all_pages() if page not in listed]


def workings_of(chapter: Path) -> list[Path]:
    """The workings in the folder of a `chapter` that are named for it, or use it."""
    module = ".".join(chapter.with_suffix("").parts)
    own = [page for page in workings() if page.parent == chapter.parent / "workings"]
    return [
        page
        for page in own
        if page.name == chapter.name
        or any(f"hieranalysis.{module} import" in c["source"] for c in cells_of(page))
    ]


@cache
def works() -> dict[tuple[str, str], str]:
    """The key of each work in the bibliography, by its authors and year."""
    found = {}
    for entry in BIBLIOGRAPHY.read_text(encoding="utf-8").split("\n@")[1:]:
        fields = dict(re.findall(r"(\w+) = \{(.*)\}", entry))
        *first, last = [name.split(",")[0] for name in fields["author"].split(" and ")]
        authors = f"{', '.join(first)} and {last}" if first else last
        found[authors, fields["year"]] = re.match(r"\w+\{(\w+)", entry)[1]
    return found
