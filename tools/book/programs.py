"""Quarto and KaTeX, found or fetched into .cache/ with no special rights."""

import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

from tools.book.contents import CACHE

QUARTO, KATEX = "quarto=1.9", "katex@0.16.11"


def use_quarto() -> None:
    """Put Quarto and npm on this process's PATH, from conda-forge if they are not."""
    if shutil.which("quarto") and shutil.which("npm"):
        return
    if not shutil.which("micromamba"):
        sys.exit("Install Quarto (quarto.org) and npm, or micromamba to fetch them.")
    home = CACHE / "quarto"
    if not (home / "bin" / "quarto").exists():
        wanted = [QUARTO] if shutil.which("npm") else [QUARTO, "nodejs"]
        create = ["micromamba", "create", "-qy", "-p", home, "-c", "conda-forge"]
        subprocess.run([*create, *wanted], check=True)
    # Quarto finds its own files by the variables that activation sets.
    show = ["micromamba", "run", "-p", home, "env", "-0"]
    pairs = subprocess.check_output(show, text=True).strip("\0\n").split("\0")
    os.environ.update(pair.split("=", 1) for pair in pairs)


def katex_folder() -> Path:
    """KaTeX's files, so that formulas show with no network."""
    folder = CACHE / "package" / "dist"
    if not folder.exists():
        if not shutil.which("npm"):
            raise FileNotFoundError("npm is needed once, to fetch KaTeX.")
        CACHE.mkdir(exist_ok=True)
        pack = ["npm", "pack", "--silent", KATEX]
        packed = subprocess.check_output(pack, cwd=CACHE, text=True).split()[-1]
        with tarfile.open(CACHE / packed) as archive:
            archive.extractall(CACHE, filter="data")
    return folder
