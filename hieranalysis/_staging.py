"""Lets `nbdev-docs` find the processor that fits a page for Quarto.

nbdev can import only what is installed, and the processor is in the checkout.
"""

import sys
from importlib import import_module
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1]))
ForQuarto = import_module("tools.book.staging").ForQuarto
