"""The explorers of a page as HTML, drawn by running that page's own cells."""

import ast
import io
import json
import warnings
from contextlib import chdir, redirect_stdout
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

from tools.book.contents import CACHE, ROOT, cells_of

MOST_BYTES = 1_000_000


def shows_explorer(cell: dict) -> bool:
    """Whether the saved output of `cell` is the still of an explorer."""
    texts = (output.get("data", {}).get("text/plain", "") for output in cell["outputs"])
    return any("".join(text).startswith("An explorer.") for text in texts)


def run_for_explorers(cells: list[dict]) -> dict[str, str]:
    """Run `cells`, and return the HTML of each explorer by the id of its cell."""
    import matplotlib

    matplotlib.use("agg")
    found, names = {}, {"__name__": "__main__", "display": print}
    for cell in cells:
        tree = ast.parse(cell["source"])
        last = tree.body.pop().value if shows_explorer(cell) else None
        exec(compile(tree, cell["id"], "exec"), names)
        explorer = last and eval(ast.unparse(last), names)
        # A follow-up plan has too many sliders to draw in advance, and stays a still.
        if explorer and "run" not in explorer.controls:
            found[cell["id"]] = html = explorer.to_html()
            assert len(html) < MOST_BYTES, f"{cell['id']} takes {len(html)} bytes"
    return found


def explorers_of(page: Path) -> dict[str, str]:
    """The explorers of a `page`. They are kept until it or the explorers change."""
    cells = [cell for cell in cells_of(page) if cell["cell_type"] == "code"]
    while cells and not shows_explorer(cells[-1]):
        cells.pop()
    if not cells:
        return {}
    views = ROOT / "hieranalysis" / "views"
    code = [views / "sliders.js", *sorted(views.glob("*/*.py"))]
    key = sha256(json.dumps(cells).encode() + b"".join(map(Path.read_bytes, code)))
    kept = CACHE / "explorers" / f"{key.hexdigest()}.json"
    if not kept.exists():
        with (
            TemporaryDirectory() as folder,
            chdir(folder),
            redirect_stdout(io.StringIO()),
            warnings.catch_warnings(action="ignore"),
        ):
            found = run_for_explorers(cells)
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_text(json.dumps(found), encoding="utf-8")
    return json.loads(kept.read_text(encoding="utf-8"))
