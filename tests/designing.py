"""Materials and members for the tests of design parameters and member checks."""

import itertools

from fibrelab.actions.registry import Registry
from fibrelab.codes.classification import classify
from fibrelab.design import check_member
from fibrelab.model.material import Material
from fibrelab.model.results import STRENGTHS, Statistics
from fibrelab.model.settings import Mix, Options
from stored_batches import evaluation

TESTED = {"f_L": 4.2, "f_R1": 3.8, "f_R3": 2.9, "f_R4": 2.4, "f_eq2": 3.5, "f_eq3": 3.0}


def material(
    *,
    concrete="C30/37",
    fibre="steel",
    status="approved",
    simulated=False,
    name="M",
    method="ss674",
    fibre_length_mm=None,
    **characteristic,
):
    """A registry material with these characteristic values in MPa; each mean lies a quarter higher."""
    statistics = {
        key: Statistics(n=12, mean_MPa=1.25 * value, characteristic_MPa=value, by_method={method: value})
        if (value := characteristic.get(key)) is not None
        else Statistics(n=0, by_method={method: None})
        for key in (*STRENGTHS, "f_eq2", "f_eq3")
    }
    mix = Mix(id=name, concrete_class=concrete, fibre_type=fibre, fibre_length_mm=fibre_length_mm)
    return Material(
        mix=mix,
        version=1,
        status=status,
        simulated=simulated,
        batches=(),
        method=method,
        statistics=statistics,
        classes=classify(statistics, Options(method=method), mix),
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


def uses(parameters):
    return {use.name: use.met for use in parameters.uses}


def stress_at(law, strain):
    for (x0, y0), (x1, y1) in itertools.pairwise(zip(law.strain, law.stress_MPa, strict=True)):
        if x0 <= strain <= x1:
            return y0 + (y1 - y0) * (strain - x0) / (x1 - x0)
    raise AssertionError(f"{strain} lies outside the law")


def registry_with_example_3_1(path, *, approved=True):
    """A registry whose mix C80-SF60 has the f_R1 of the guide's Example 3.1, and its class R17/R38."""
    f_R1 = (8.5, 9.6, 10.0, 9.8, 8.3, 7.9, 8.9, 10.9, 9.2, 8.2, 9.9, 6.8)
    mix = Mix(id="C80-SF60", concrete_class="C80/95", fibre_type="steel")
    with Registry(path, create=True) as registry:
        registry.store(evaluation(mix=mix, f_R1=f_R1, ratio=1.24))
        if approved:
            registry.approve("C80-SF60@1", by="Laboratory manager")
