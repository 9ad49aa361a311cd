"""Find the real effects in a small designed experiment, and learn how far to believe them.

The names in `__all__` are the public interface. This file is written by hand; the subpackages are exported from `nbs/`.
"""

from hieranalysis.data.datasets import list_datasets, load_dataset, load_design
from hieranalysis.data.errors import ExperimentError, ExperimentWarning, SolverError
from hieranalysis.data.experiment import Experiment
from hieranalysis.data.reading import read_experiment
from hieranalysis.evidence.analysis import Analysis
from hieranalysis.evidence.analyze import analyze
from hieranalysis.evidence.noise_check import noise_check
from hieranalysis.evidence.settings import best_settings
from hieranalysis.evidence.simulate import RandomModel, simulate
from hieranalysis.evidence.stability import stability
from hieranalysis.methods.bayes_forward import bayes_forward
from hieranalysis.methods.fit import Fit
from hieranalysis.methods.higarrote import higarrote
from hieranalysis.methods.lars import lars
from hieranalysis.methods.lenth import lenth
from hieranalysis.methods.plsvs import plsvs
from hieranalysis.methods.two_stage import two_stage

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
    "higarrote",
    "lars",
    "lenth",
    "list_datasets",
    "load_dataset",
    "load_design",
    "noise_check",
    "plsvs",
    "read_experiment",
    "simulate",
    "stability",
    "two_stage",
]
