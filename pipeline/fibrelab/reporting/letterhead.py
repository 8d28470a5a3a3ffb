"""The laboratory at the head of a report."""

from fibrelab.model.batch import Source
from fibrelab.model.settings import Laboratory
from fibrelab.reporting.document import Letterhead, Span, Text
from fibrelab.reporting.pictures import logo_png


def letterhead(laboratory: Laboratory, source: Source | None = None) -> Letterhead:
    """`source` holds the logo's file. One that cannot be shown is remarked on, and stops nothing."""
    contact = " · ".join(filter(None, (laboratory.contact, laboratory.accreditation)))
    address = ", ".join(filter(None, map(str.strip, (laboratory.address or "").splitlines())))
    lines: list[Text] = [address or Span("Address not supplied", "muted"), *filter(None, [contact])]
    logo = None
    if laboratory.logo:
        logo = logo_png(source.files.get(laboratory.logo, b"") if source else b"")
        if logo is None:
            lines.append(Span("The logo could not be read.", "muted"))
    return Letterhead(laboratory.name or Span("Laboratory not supplied", "muted"), lines, logo)
