"""The design parameters of a material, by one code or several side by side."""

import re

from fastapi import APIRouter, Request, Response
from pydantic import ValidationError

from fibrelab.codes.overview import Overview, overview
from fibrelab.codes.parameters import TITLES
from fibrelab.codes.rounding import value_and_limit
from fibrelab.design import handover
from fibrelab.model.finding import FibrelabError
from fibrelab.model.material import Material
from fibrelab.model.settings import METHOD_NAMES
from fibrelab.reading.tables.cells import is_number, typed_number
from fibrelab.web import downloads, jobs
from fibrelab.web.api import Choices, material_of
from fibrelab.web.pages.fields import METHODS
from fibrelab.web.pages.rendering import page
from fibrelab.web.site import TheSite

router = APIRouter()


@router.get("/material/parameters")
def parameters(
    request: Request, site: TheSite, mix: str, version: int, code: str, download: str = ""
) -> Response:
    material, beside = material_of(site.registry, mix, version), request.query_params.getlist("beside")
    typed = {
        name: text for name in Choices.model_fields if (text := request.query_params.get(name, "").strip())
    }
    shown, mistakes = _overview(material, typed, beside)
    found = shown.codes[0] if shown and len(shown.codes) == 1 else None
    if found and download == "csv":
        content = handover.to_csv(found).encode("utf-8-sig")
        return downloads.attachment(content, f"{code}.csv", found.material)
    if found and download == "json":
        return downloads.attachment(found.model_dump_json(indent=2).encode(), f"{code}.json", found.material)
    return page(
        request,
        "parameters",
        422 if mistakes else 200,
        material=material,
        codes=TITLES,
        beside=beside,
        methods={"": "The laboratory's, for this code", **METHODS},
        method_names=METHOD_NAMES,
        typed=typed,
        mistakes=mistakes,
        shown=shown,
        value_and_limit=value_and_limit,
        parameters=found,
        laws=site.workers.run(jobs.laws, found) if found and found.laws else None,
    )


def _overview(
    material: Material, typed: dict[str, str], beside: list[str]
) -> tuple[Overview | None, dict[str, str]]:
    """Or else the mistakes, by field."""
    try:
        choices = Choices.model_validate(
            {name: typed_number(text) if is_number(text) else text for name, text in typed.items()}
        )
        return overview(
            material, [choices.code, *beside], **choices.model_dump(exclude={"version", "code"})
        ), {}
    except ValidationError as invalid:
        causes = {str(each["loc"][0]): each["msg"].partition(", unable")[0] for each in invalid.errors()}
        return None, {name: f"{cause.replace('Input', 'It')}." for name, cause in causes.items()}
    except FibrelabError as fault:
        named = re.fullmatch(r"([^:=]+: )?(\w+) = (.*)", str(fault), re.DOTALL)
        if named and named[2] in typed:
            return None, {named[2]: f"{named[1] or ''}{named[3]}"}
        return None, {"code": str(fault)}
