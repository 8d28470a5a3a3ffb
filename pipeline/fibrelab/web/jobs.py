"""The work that the server hands to its workers. What goes in and comes out is small or plain."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from fibrelab.actions.genuine import Genuineness, verify_report
from fibrelab.actions.issue import batch_to_issue, issue_report
from fibrelab.actions.reevaluate import with_curves
from fibrelab.actions.registry import Registry, database_of
from fibrelab.actions.standing import project_of_batch
from fibrelab.design import handover
from fibrelab.evaluation.batch import evaluate, with_curves_of
from fibrelab.model.batch import Source
from fibrelab.model.issue import ReportIssue
from fibrelab.model.lists import files_in
from fibrelab.model.parameters import Parameters
from fibrelab.model.results import Evaluation, Results
from fibrelab.reading.folders.strays import is_sheet
from fibrelab.registry import batches
from fibrelab.reporting.batch.report import batch_report
from fibrelab.reporting.beam_plots import beam_curves
from fibrelab.reporting.curve_plots import all_curves, compared_curves
from fibrelab.reporting.outputs import FILE_NAMES, render
from fibrelab.reporting.pdf import page_pictures
from fibrelab.reporting.plotting import drawing, to_svg
from fibrelab.version import is_earlier


@dataclass(frozen=True)
class Curves:
    """As SVG."""

    together: str | None = None
    by_beam: dict[str, str] = field(default_factory=dict)
    changed: Results | None = None
    """Where this release gives other results: those stored, marked provisional if they are too high."""


def results_of(source: Source) -> Results:
    return evaluate(source).results


def _stored(location: str, batch_id: str, revision: int) -> tuple[Evaluation, str]:
    with Registry(location) as registry:
        stored, source = registry.results(batch_id, revision), registry.source(batch_id, revision)
        project = project_of_batch(database_of(registry), stored)
    evaluation, changes = with_curves(stored, source, reworded=True)
    return replace(evaluation, project=project), changes


def curves(location: str, batch_id: str, revision: int, start: int, count: int) -> Curves:
    """Of some beams. The others are evaluated too only where this release may give other results."""
    with Registry(location) as registry:
        stored, changes = registry.results(batch_id, revision), ""
        beams = stored.specimens[start : start + count]
        if len(beams) == len(stored.specimens) or is_earlier(stored.program_version):
            shown, changes = with_curves(stored, registry.source(batch_id, revision))
        else:
            names = {each.name for each in stored.batch.files}
            wanted = {
                *filter(is_sheet, names),
                *(name for each in beams for name in files_in(each.file, names)),
            }
            with database_of(registry).reading() as connection:
                files = {name: batches.file(connection, batch_id, revision, name) for name in wanted & names}
            shown = with_curves_of(stored, beams, Source(batch_id, files))
    some = replace(
        shown, curves={each.id: shown.curves[each.id] for each in beams if each.id in shown.curves}
    )
    return Curves(all_curves(some, height_mm=70), beam_curves(some), shown.results if changes else None)


def draft_file(location: str, batch_id: str, revision: int, name: str) -> bytes:
    formats = [each for each in FILE_NAMES if FILE_NAMES[each] == name]
    return render(_stored(location, batch_id, revision)[0], formats)[name]


def as_of_today(location: str, batch_id: str, revision: int) -> Results:
    return _stored(location, batch_id, revision)[0].results


def compared(location: str, members: Mapping[str, Sequence[tuple[str, int]]]) -> str | None:
    return compared_curves(
        {name: [_stored(location, *key)[0] for key in keys] for name, keys in members.items()}
    )


def pool(location: str, mix_id: str, batch_ids: Sequence[str], by: str) -> int:
    with Registry(location) as registry:
        return registry.pool(mix_id, batch_ids, by=by).version


def pages_to_issue(location: str, batch_id: str, revision: int) -> list[bytes]:
    with Registry(location) as registry:
        return page_pictures(batch_report(batch_to_issue(registry, batch_id, revision)))


def issue(location: str, near: Path, batch_id: str, **said: Any) -> ReportIssue:
    with Registry(location, near=near) as registry:
        return issue_report(registry, batch_id, **said)


def verify(location: str, file: bytes) -> Genuineness:
    with Registry(location) as registry:
        return verify_report(registry, file)


def laws(parameters: Parameters) -> str:
    with drawing(1) as house:
        figure = handover.plot_laws(parameters)
        figure.set_size_inches(house.get_figwidth(), 0.42 * house.get_figwidth())
        return to_svg(figure)
