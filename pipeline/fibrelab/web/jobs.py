"""The work that the server hands to its workers. What goes in and comes out is small or plain."""

from fibrelab import handover, issuing
from fibrelab.evaluation import evaluate
from fibrelab.model.batch import Source
from fibrelab.model.issue import ReportIssue
from fibrelab.model.parameters import Parameters
from fibrelab.model.results import Evaluation, Results
from fibrelab.registry import Registry
from fibrelab.reporting.curve_plots import all_curves, beam_curves
from fibrelab.reporting.outputs import FILE_NAMES, render
from fibrelab.reporting.plotting import drawing, to_svg


def results_of(source: Source) -> Results:
    return evaluate(source).results


def _stored(location: str, batch_id: str, revision: int) -> Evaluation:
    with Registry(location) as registry:
        return issuing._with_curves(registry, registry.results(batch_id, revision), revision)


def curves(location: str, batch_id: str, revision: int) -> dict[str | None, str]:
    """As SVG by beam, and under None all together."""
    evaluation = _stored(location, batch_id, revision)
    drawn = [(None, all_curves(evaluation, height_mm=70)), *beam_curves(evaluation).items()]
    return {beam: svg for beam, svg in drawn if svg}


def draft_file(location: str, batch_id: str, revision: int, name: str) -> bytes:
    formats = [each for each in FILE_NAMES if FILE_NAMES[each] == name]
    return render(_stored(location, batch_id, revision), formats)[name]


def issue(location: str, batch_id: str, revision: int, by: str, changes: str | None) -> ReportIssue:
    with Registry(location) as registry:
        return issuing.issue_report(registry, batch_id, by=by, changes=changes, revision=revision)


def laws(parameters: Parameters) -> str:
    with drawing(1) as house:
        figure = handover.plot_laws(parameters)
        figure.set_size_inches(house.get_figwidth(), 0.42 * house.get_figwidth())
        return to_svg(figure)
