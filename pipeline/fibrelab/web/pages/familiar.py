"""What earlier batches fill in for a new one: a known mix or customer, or all that two series have in common."""

from collections.abc import Mapping

from fibrelab.web.pages.fields import FIELDS, as_typed, at
from fibrelab.web.pages.form import Entry
from fibrelab.web.site import Site

_FILLED_BY = {
    "mix.id": tuple(path for path in FIELDS if path.startswith("mix.") and path != "mix.id"),
    "customer.name": ("customer.address",),
}
_OF_ONE_SERIES = """id customer.order test.cast test.received test.notched test.tested test.condition test.sampling
    test.environment test.operator test.fibre_distribution test.departures""".split()  # noqa: SIM905


def suggestions(site: Site) -> dict[str, dict[str, Mapping[str, str]]]:
    """By the field, each value that is known, with the other fields as its latest batch has them."""
    found: dict[str, dict[str, Mapping[str, str]]] = {path: {} for path in _FILLED_BY}
    for _, about in site.catalogue().latest:
        document = about.model_dump()
        for path, others in _FILLED_BY.items():
            if value := as_typed(at(document, path)):
                found[path].setdefault(value, {each: as_typed(at(document, each)) for each in others})
    return found


def like(site: Site, batch_id: str) -> dict[str, str]:
    """Without its columns, which the new exports' headings decide."""
    earlier = Entry(site)
    earlier.add(site.registry.source(batch_id).files)
    typed = {"mix.id": site.registry.revisions(batch_id)[-1].mix_id}
    return typed | {
        path: text
        for path, text in earlier.typed.items()
        if text and path not in _OF_ONE_SERIES and not path.startswith("channels.")
    }
