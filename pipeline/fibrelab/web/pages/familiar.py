"""What earlier batches fill in for a new one: a known mix or customer, or all that two series have in common."""

from fibrelab.web.pages.fields import DEPENDENT, as_typed, at
from fibrelab.web.pages.form import Entry
from fibrelab.web.site import Site

_NEVER_FILLED = ("specification.specified_class", "customer.project")
"""One mix serves several specifications, and one customer has several projects."""
_OF_ONE_SERIES = """id customer.order test.cast test.received test.notched test.tested test.condition test.sampling
    test.environment test.operator test.fibre_distribution test.departures""".split()  # noqa: SIM905


def suggestions(site: Site) -> dict[str, dict[str, dict[str, list[str]]]]:
    """By the field, each value that is known, with its other fields: first what to fill in, then all they have held."""
    found: dict[str, dict[str, dict[str, list[str]]]] = {path: {} for path in DEPENDENT}
    for _, about in site.catalogue().latest:
        document = about.model_dump()
        for path, others in DEPENDENT.items():
            for each in others if (value := as_typed(at(document, path))) else ():
                held = found[path].setdefault(value, {}).setdefault(each, [""] * (each in _NEVER_FILLED))
                if (text := as_typed(at(document, each))) not in held:
                    held.append(text)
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
