"""Materials and members for the tests of design parameters and member checks."""

from fibrelab.codes.classification import classify
from fibrelab.design import check_member
from fibrelab.model.material import Material
from fibrelab.model.results import SERIES_STRENGTHS, Statistics
from fibrelab.model.settings import Mix


def material(
    *, concrete="C30/37", fibre="steel", status="approved", simulated=False, name="M", **characteristic
):
    """A registry material with these characteristic values in MPa; each mean lies a quarter higher."""
    statistics = {
        key: Statistics(n=12, mean_MPa=1.25 * value, characteristic_MPa=value, by_method={"ss674": value})
        if (value := characteristic.get(key)) is not None
        else Statistics(n=0, by_method={"ss674": None})
        for key in SERIES_STRENGTHS["notched"]
    }
    mix = Mix(id=name, concrete_class=concrete, fibre_type=fibre)
    return Material(
        mix=mix,
        version=1,
        status=status,
        simulated=simulated,
        batches=(),
        method="ss674",
        statistics=statistics,
        classes=classify(statistics, "ss674", mix),
    )


def slab(spacing=100, **more):
    """The slab of the guide's Examples 6.1, 6.2 and 7.1 to 7.3."""
    bars = [{"diameter_mm": 10, "spacing_mm": spacing, "depth_mm": 120}] if spacing else []
    return {"width_mm": 1000, "depth_mm": 150, "bars": bars, **more}


def beam(**more):
    """The beam of the guide's Examples 6.3 and 6.4."""
    return {
        "width_mm": 400,
        "depth_mm": 600,
        "bars": [{"diameter_mm": 32, "count": 4, "depth_mm": 540}],
        **more,
    }


def check(code, name, material, member, actions=None, **options):
    """`material` is a class, which gets an orientation factor of 1 where the code has one, or the whole table."""
    lookup = None
    if isinstance(material, str):
        material = {"class": material} | ({} if code in ("rilem", "mobasher") else {"orientation": 1})
    elif isinstance(material, Material):
        lookup, material = {"M": material}.get, {"mix": "M"}
    tables = {"material": material, "member": member, "actions": actions or {}, "options": options}
    return check_member({"code": code, "check": name, **tables}, lookup=lookup)


def codes(result):
    return {finding.code for finding in result.findings}
