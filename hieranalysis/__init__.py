"""Find the real effects in a small designed experiment, and how far to believe them.

The names in `__all__` are the public interface. Each is imported on first use, so that
the command line starts before numpy loads, and only a plot loads matplotlib. This file
is written by hand; the other modules are exported from `nbs/`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hieranalysis.data.datasets import list_datasets, load_dataset, load_design
    from hieranalysis.data.errors import ExperimentError, ExperimentWarning, SolverError
    from hieranalysis.data.experiment import Experiment
    from hieranalysis.data.reading import read_experiment
    from hieranalysis.decisions.canonical_result import canonical
    from hieranalysis.decisions.each import Analyses, analyze_each
    from hieranalysis.decisions.follow_up import follow_up
    from hieranalysis.decisions.optimise import optimise
    from hieranalysis.decisions.process import SimulatedProcess
    from hieranalysis.decisions.settings import best_settings
    from hieranalysis.design.constructions import definitive_screening, foldover
    from hieranalysis.design.evaluation import compare_designs, evaluate_design
    from hieranalysis.design.plan import plan_design
    from hieranalysis.design.run_sheet import run_sheet, write_run_sheet
    from hieranalysis.design.search import search_design
    from hieranalysis.evidence.analysis import Analysis
    from hieranalysis.evidence.analyze import analyze
    from hieranalysis.evidence.noise_check import noise_check
    from hieranalysis.evidence.scale_choice import box_cox
    from hieranalysis.evidence.simulate import RandomModel
    from hieranalysis.evidence.simulate_study import simulate
    from hieranalysis.evidence.stability_result import stability
    from hieranalysis.methods.bayes_forward_fit import bayes_forward
    from hieranalysis.methods.higarrote_fit import higarrote
    from hieranalysis.methods.lars_fit import lars
    from hieranalysis.methods.lenth_fit import lenth
    from hieranalysis.methods.plsvs_fit import plsvs
    from hieranalysis.methods.two_stage_fit import two_stage
    from hieranalysis.models.anova_table import anova
    from hieranalysis.models.fit import Fit
    from hieranalysis.models.stated import fit
    from hieranalysis.views.explorers import explore
    from hieranalysis.views.plots import plot
    from hieranalysis.views.report import report

__version__: str  # that of settings.ini, as installed

_HOMES = {
    "Analyses": "decisions.each",
    "Analysis": "evidence.analysis",
    "Experiment": "data.experiment",
    "ExperimentError": "data.errors",
    "ExperimentWarning": "data.errors",
    "Fit": "models.fit",
    "RandomModel": "evidence.simulate",
    "SimulatedProcess": "decisions.process",
    "SolverError": "data.errors",
    "analyze": "evidence.analyze",
    "analyze_each": "decisions.each",
    "anova": "models.anova_table",
    "bayes_forward": "methods.bayes_forward_fit",
    "best_settings": "decisions.settings",
    "box_cox": "evidence.scale_choice",
    "canonical": "decisions.canonical_result",
    "compare_designs": "design.evaluation",
    "definitive_screening": "design.constructions",
    "evaluate_design": "design.evaluation",
    "explore": "views.explorers",
    "fit": "models.stated",
    "foldover": "design.constructions",
    "follow_up": "decisions.follow_up",
    "higarrote": "methods.higarrote_fit",
    "lars": "methods.lars_fit",
    "lenth": "methods.lenth_fit",
    "list_datasets": "data.datasets",
    "load_dataset": "data.datasets",
    "load_design": "data.datasets",
    "noise_check": "evidence.noise_check",
    "optimise": "decisions.optimise",
    "plan_design": "design.plan",
    "plot": "views.plots",
    "plsvs": "methods.plsvs_fit",
    "read_experiment": "data.reading",
    "report": "views.report",
    "run_sheet": "design.run_sheet",
    "search_design": "design.search",
    "simulate": "evidence.simulate_study",
    "stability": "evidence.stability_result",
    "two_stage": "methods.two_stage_fit",
    "write_run_sheet": "design.run_sheet",
}

if not TYPE_CHECKING:  # so that a type checker still catches a misspelt name

    def __getattr__(name: str) -> object:
        if name in _HOMES:
            return getattr(import_module(f"hieranalysis.{_HOMES[name]}"), name)
        if name == "__version__":
            return import_module("importlib.metadata").version(__name__)
        raise AttributeError(f"module 'hieranalysis' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__


__all__ = [
    "Analyses",
    "Analysis",
    "Experiment",
    "ExperimentError",
    "ExperimentWarning",
    "Fit",
    "RandomModel",
    "SimulatedProcess",
    "SolverError",
    "analyze",
    "analyze_each",
    "anova",
    "bayes_forward",
    "best_settings",
    "box_cox",
    "canonical",
    "compare_designs",
    "definitive_screening",
    "evaluate_design",
    "explore",
    "fit",
    "foldover",
    "follow_up",
    "higarrote",
    "lars",
    "lenth",
    "list_datasets",
    "load_dataset",
    "load_design",
    "noise_check",
    "optimise",
    "plan_design",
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
