"""The inverse analysis, as work for the server's workers."""

from fibrelab.actions.law import law_of_batch, law_of_material
from fibrelab.actions.registry import Registry
from fibrelab.model.tension import TensionLaws
from fibrelab.reporting.plotting import to_svg
from fibrelab.reporting.tension import law_figure


def of_material(location: str, ref: str) -> TensionLaws:
    with Registry(location) as registry:
        return law_of_material(registry, ref)


def of_batch(location: str, batch_id: str, revision: int | None) -> TensionLaws:
    with Registry(location) as registry:
        revision = revision or registry.revisions(batch_id)[-1].revision
        source = registry.source(batch_id, revision)
    return law_of_batch(source, revision)


def drawn(laws: TensionLaws) -> str:
    with law_figure(laws) as figure:
        return to_svg(figure)
