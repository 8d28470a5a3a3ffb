"""From EN 14651 load-CMOD records to residual strengths, classes, reports and a material registry.

The names here, and those of `fibrelab.design` and `fibrelab.qa`, are the public ones. Each is imported on first
use, so that a program pays only for what it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fibrelab.version import VERSION as __version__

if TYPE_CHECKING:
    from fibrelab.actions.curve import evaluate_curve, evaluate_file
    from fibrelab.actions.dosage import fit_dosage
    from fibrelab.actions.issue import issue_report
    from fibrelab.actions.registry import Registry
    from fibrelab.actions.run import Outcome, evaluate, run
    from fibrelab.codes.parameters import design_parameters
    from fibrelab.design.handover import plot_laws, to_structuralcodes
    from fibrelab.model.finding import FibrelabError, Finding
    from fibrelab.model.material import Material
    from fibrelab.model.parameters import Parameters
    from fibrelab.model.results import Results, SpecimenResult

_HOMES = {
    "FibrelabError": "model.finding",
    "Finding": "model.finding",
    "Material": "model.material",
    "Outcome": "actions.run",
    "Parameters": "model.parameters",
    "Registry": "actions.registry",
    "Results": "model.results",
    "SpecimenResult": "model.results",
    "design_parameters": "codes.parameters",
    "evaluate": "actions.run",
    "evaluate_curve": "actions.curve",
    "evaluate_file": "actions.curve",
    "fit_dosage": "actions.dosage",
    "issue_report": "actions.issue",
    "plot_laws": "design.handover",
    "run": "actions.run",
    "to_structuralcodes": "design.handover",
}

__all__ = [
    "FibrelabError",
    "Finding",
    "Material",
    "Outcome",
    "Parameters",
    "Registry",
    "Results",
    "SpecimenResult",
    "__version__",
    "design_parameters",
    "evaluate",
    "evaluate_curve",
    "evaluate_file",
    "fit_dosage",
    "issue_report",
    "plot_laws",
    "run",
    "to_structuralcodes",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
