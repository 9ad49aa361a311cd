"""Find the real effects in a small designed experiment, and learn how far to believe them.

The names in `__all__` are the public interface. This file is written by hand; the subpackages are exported from `nbs/`.
"""

from hieranalysis.data.datasets import list_datasets, load_dataset, load_design
from hieranalysis.data.errors import ExperimentError, ExperimentWarning, SolverError
from hieranalysis.data.experiment import Experiment
from hieranalysis.data.reading import read_experiment
from hieranalysis.evidence.simulate import RandomModel, simulate
from hieranalysis.methods.bayes_forward import bayes_forward
from hieranalysis.methods.fit import Fit
from hieranalysis.methods.higarrote import higarrote
from hieranalysis.methods.lars import lars
from hieranalysis.methods.lenth import lenth
from hieranalysis.methods.plsvs import plsvs
from hieranalysis.methods.two_stage import two_stage

__all__ = [
    "Experiment",
    "ExperimentError",
    "ExperimentWarning",
    "Fit",
    "RandomModel",
    "SolverError",
    "bayes_forward",
    "higarrote",
    "lars",
    "lenth",
    "list_datasets",
    "load_dataset",
    "load_design",
    "plsvs",
    "read_experiment",
    "simulate",
    "two_stage",
]
