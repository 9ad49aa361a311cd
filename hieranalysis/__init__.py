"""Find the real effects in a small designed experiment, and how far to believe them.

The names in `__all__` are the public interface. This file is written by hand; the
subpackages are exported from `nbs/`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hieranalysis.data.datasets import list_datasets, load_dataset, load_design
from hieranalysis.data.errors import ExperimentError, ExperimentWarning, SolverError
from hieranalysis.data.experiment import Experiment
from hieranalysis.data.reading import read_experiment
from hieranalysis.design.constructions import definitive_screening, foldover
from hieranalysis.design.evaluation import compare_designs, evaluate_design
from hieranalysis.design.run_sheet import run_sheet, write_run_sheet
from hieranalysis.design.search import search_design
from hieranalysis.evidence.analysis import Analysis
from hieranalysis.evidence.analyze import analyze
from hieranalysis.evidence.noise_check import noise_check
from hieranalysis.decisions.settings import best_settings
from hieranalysis.evidence.simulate import RandomModel
from hieranalysis.evidence.simulate_study import simulate
from hieranalysis.evidence.stability_result import stability
from hieranalysis.methods.bayes_forward_fit import bayes_forward
from hieranalysis.models.fit import Fit
from hieranalysis.methods.higarrote_fit import higarrote
from hieranalysis.methods.lars_fit import lars
from hieranalysis.methods.lenth_fit import lenth
from hieranalysis.methods.plsvs_fit import plsvs
from hieranalysis.methods.two_stage_fit import two_stage

if TYPE_CHECKING:
    from hieranalysis.views.explorers import explore
    from hieranalysis.views.plots import plot
    from hieranalysis.views.report import report

# These load matplotlib and ipywidgets, so they are imported on first use.
_VIEWS = {"explore": "explorers", "plot": "plots", "report": "report"}


def __getattr__(name: str) -> Any:
    if name in _VIEWS:
        return getattr(import_module(f"hieranalysis.views.{_VIEWS[name]}"), name)
    raise AttributeError(f"module 'hieranalysis' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__


__all__ = [
    "Analysis",
    "Experiment",
    "ExperimentError",
    "ExperimentWarning",
    "Fit",
    "RandomModel",
    "SolverError",
    "analyze",
    "bayes_forward",
    "best_settings",
    "compare_designs",
    "definitive_screening",
    "evaluate_design",
    "explore",
    "foldover",
    "higarrote",
    "lars",
    "lenth",
    "list_datasets",
    "load_dataset",
    "load_design",
    "noise_check",
    "plot",
    "plsvs",
    "read_experiment",
    "report",
    "run_sheet",
    "search_design",
    "simulate",
    "stability",
    "two_stage",
    "write_run_sheet",
]
