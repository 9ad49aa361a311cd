"""Render the notebooks, with their saved outputs, into _site/ with smalldocs."""

import json
import re
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

from nbdev.serve import proc_nbs
from smalldocs.layout import KATEX

from hieranalysis.teaching.course import student_copy

ROOT = Path(__file__).resolve().parents[1]
STAGE, SITE, CACHE = ROOT / "_proc", ROOT / "_site", ROOT / ".cache"


def for_smalldocs(cell: dict) -> dict:
    """One staged cell, without what only suits Quarto or repeats the visible code."""
    source = "".join(cell["source"])
    if cell["cell_type"] == "raw":
        return cell | {"source": re.sub(r"output-file: .*\n", "", source)}
    if cell.get("has_sd"):
        # nbdev puts a signature before each definition. The page shows the code
        # itself, so only the anchor stays.
        name = re.search(r"show_doc\(([\w.]+)", source)[1].lower()
        return {
            "cell_type": "markdown",
            "id": cell["id"],
            "metadata": {},
            "source": f'<span id="{name}"></span>',
        }
    return cell | {
        "source": re.sub(
            r'#\| code-fold: show\n#\| code-summary: "Exported source"\n', "", source
        )
    }


def stage() -> None:
    """Process the notebooks into _proc/."""
    shutil.rmtree(STAGE, ignore_errors=True)
    proc_nbs(force=True, n_workers=0)
    # The staged pages stand beside the configuration, not in a folder below it.
    config = (ROOT / "_quarto.yml").read_text(encoding="utf-8")
    (STAGE / "_quarto.yml").write_text(config.replace("nbs/", ""), encoding="utf-8")
    for path in STAGE.rglob("*.ipynb"):
        notebook = json.loads(path.read_text(encoding="utf-8"))
        notebook["cells"] = [for_smalldocs(cell) for cell in notebook["cells"]]
        path.write_text(json.dumps(notebook), encoding="utf-8")


def offer_notebooks() -> None:
    """Put each notebook beside its page, and a link to it under the page's title."""
    for page in SITE.rglob("*.html"):
        source = ROOT / "nbs" / page.relative_to(SITE).with_suffix(".ipynb")
        if source.exists():
            page.with_suffix(".ipynb").write_bytes(student_copy(source))
            link = f'<a href="{source.name}" download>Download this notebook</a>'
            before, end, after = page.read_text(encoding="utf-8").partition("</h1>")
            if not end:
                sys.exit(f"{page.relative_to(SITE)}: no title")
            offer = f'<p class="download">{link}</p>'
            page.write_text(before + end + offer + after, encoding="utf-8")


def local_katex() -> Path | None:
    """KaTeX's files, fetched once with npm; None where that is not possible."""
    folder = CACHE / "package" / "dist"
    if not folder.exists() and shutil.which("npm"):
        CACHE.mkdir(exist_ok=True)
        package = re.search(r"katex@[\d.]+", KATEX)[0]
        packed = subprocess.run(
            ["npm", "pack", "--silent", package],
            cwd=CACHE,
            capture_output=True,
            text=True,
        )
        if packed.returncode == 0:
            with tarfile.open(CACHE / packed.stdout.split()[-1]) as archive:
                archive.extractall(CACHE, filter="data")
    return folder if folder.exists() else None


def faults(page: Path) -> list[str]:
    """Raw LaTeX or Markdown, objects' text forms, local paths, missing alt text, and
    links to missing anchors on `page`."""
    html = page.read_text(encoding="utf-8")
    prose = re.sub(
        r'<(script|style|pre|code)\b.*?</\1>|<span class="math .*?</span>',
        "",
        html,
        flags=re.DOTALL,
    )
    found = re.findall(r"\$\$|\\[a-z]{2,}\b|\$[^$<>\s][^$<>]*\$|:::|\]\(", prose)
    found += re.findall(
        r"\w*(?:Box|Explorer|Slider)\(children="
        r"|&lt;(?:Axes|Figure size|IPython\.)| object at 0x",
        html,
    )
    images = re.findall(r"<img\b[^>]*>", html)
    found += ["no alt text" for image in images if not re.search(r'alt="[^"]', image)]
    found += re.findall(r"ipykernel_|ipython-input|site-packages", html)
    for target, anchor in re.findall(r'<a [^>]*href="([\w./-]*\.html)?#([^"]+)"', html):
        if f'id="{anchor}"' not in (page.parent / (target or page.name)).read_text(
            encoding="utf-8"
        ):
            found.append(f"no anchor {target}#{anchor}")
    return found


def build() -> None:
    """Render the site. A broken link or a faulty page is an error."""
    stage()
    subprocess.run(
        [Path(sys.executable).with_name("smalldocs"), "render", "--strict", STAGE],
        check=True,
    )
    shutil.rmtree(SITE, ignore_errors=True)
    shutil.move(STAGE / "_site", SITE)
    if faulty := [
        f"{page.relative_to(SITE)}: {fault}"
        for page in sorted(SITE.rglob("*.html"))
        for fault in faults(page)
    ]:
        sys.exit("\n".join(faulty))
    offer_notebooks()
    if katex := local_katex():
        shutil.copytree(katex, SITE / "site_libs" / "katex")
        for page in SITE.rglob("*.html"):
            local = "../" * (len(page.relative_to(SITE).parts) - 1) + "site_libs/katex"
            page.write_text(
                page.read_text(encoding="utf-8").replace(KATEX, local), encoding="utf-8"
            )
    else:
        print("npm could not supply KaTeX, so the formulas need the network.")
    print(f"Open {SITE.relative_to(ROOT) / 'index.html'}")


if __name__ == "__main__":
    build()
