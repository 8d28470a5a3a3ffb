"""The work that the server hands to its workers. What goes in and comes out is small or plain."""

from dataclasses import dataclass, field, replace

from fibrelab.actions import issue as issuing
from fibrelab.actions.registry import Registry
from fibrelab.design import handover
from fibrelab.evaluation.batch import evaluate
from fibrelab.model.batch import Source
from fibrelab.model.comparison import differences
from fibrelab.model.issue import ReportIssue
from fibrelab.model.parameters import Parameters
from fibrelab.model.results import Results
from fibrelab.reporting.curve_plots import all_curves, beam_curves
from fibrelab.reporting.outputs import FILE_NAMES, render
from fibrelab.reporting.plotting import drawing, to_svg


@dataclass(frozen=True)
class Curves:
    """As SVG."""

    together: str | None = None
    by_beam: dict[str, str] = field(default_factory=dict)
    outdated: bool = False
    """This version of the program gives other results than those stored."""


def results_of(source: Source) -> Results:
    return evaluate(source).results


def curves(location: str, batch_id: str, revision: int) -> Curves:
    """The registry keeps no curves, so they are made anew. The points on them are the stored ones."""
    with Registry(location) as registry:
        stored, source = registry.results(batch_id, revision), registry.source(batch_id, revision)
    fresh = evaluate(source)
    shown = replace(fresh, results=stored)
    return Curves(
        all_curves(shown, height_mm=70), beam_curves(shown), bool(differences(stored, fresh.results))
    )


def draft_file(location: str, batch_id: str, revision: int, name: str) -> bytes:
    formats = [each for each in FILE_NAMES if FILE_NAMES[each] == name]
    with Registry(location) as registry:
        evaluation = issuing.with_curves(registry, registry.results(batch_id, revision), revision)
    return render(evaluation, formats)[name]


def issue(location: str, batch_id: str, revision: int, by: str, changes: str | None) -> ReportIssue:
    with Registry(location) as registry:
        return issuing.issue_report(registry, batch_id, by=by, changes=changes, revision=revision)


def laws(parameters: Parameters) -> str:
    with drawing(1) as house:
        figure = handover.plot_laws(parameters)
        figure.set_size_inches(house.get_figwidth(), 0.42 * house.get_figwidth())
        return to_svg(figure)
