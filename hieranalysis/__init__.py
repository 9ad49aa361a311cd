"""Find the real effects in a small designed experiment, and learn how far to believe them.

The names in `__all__` are the public interface. This file is written by hand; the subpackages are exported from `nbs/`.
"""

from hieranalysis.data.datasets import list_datasets, load_dataset, load_design
from hieranalysis.data.errors import ExperimentError, ExperimentWarning, SolverError
from hieranalysis.data.experiment import Experiment
from hieranalysis.data.reading import read_experiment
from hieranalysis.methods.fit import Fit
from hieranalysis.methods.higarrote import higarrote

__all__ = [
    "Experiment",
    "ExperimentError",
    "ExperimentWarning",
    "Fit",
    "SolverError",
    "higarrote",
    "list_datasets",
    "load_dataset",
    "load_design",
    "read_experiment",
]
