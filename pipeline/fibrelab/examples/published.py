"""Published worked examples: what each prints, and what the installed program obtains for it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from fibrelab.design import check_member
from fibrelab.evaluation.batch import evaluate
from fibrelab.examples.batches import guide_example_3_1, guide_example_3_2
from fibrelab.model.batch import Source
from fibrelab.model.geometry import Geometry
from fibrelab.procedures.third_point import formulas as third_point


@dataclass(frozen=True)
class Comparison:
    quantity: str
    expected: float | str
    tolerance: float | None
    """That of the print. None for a class."""
    obtained: float | str | None


def _guide_3_1() -> Iterator[Comparison]:
    results = evaluate(Source("selftest", guide_example_3_1())).results
    f_R1, f_R3 = results.statistics["f_R1"], results.statistics["f_R3"]
    yield Comparison("f_R1 of the first beam, MPa", 8.5, 0.005, results.specimens[0].f_R1_MPa)
    yield Comparison("f_R3 of the last beam, MPa", 9.4, 0.005, results.specimens[-1].f_R3_MPa)
    yield Comparison("mean f_R1, MPa", 9.0, 0.05, f_R1.mean_MPa)
    yield Comparison("f_R1k, MPa", 7.1, 0.05, f_R1.characteristic_MPa)
    yield Comparison("f_R3k, MPa (printed as 8.7, from a rounded mean)", 8.78, 0.005, f_R3.characteristic_MPa)
    yield Comparison("R-class", "R17/R38", None, results.classes.ss674.designation)
    yield Comparison("class of Annex L", "7d", None, results.classes.annex_l.designation)


def _guide_3_2() -> Iterator[Comparison]:
    results = evaluate(Source("selftest", guide_example_3_2())).results
    yield Comparison("f_R1k, MPa", 1.22, 0.005, results.statistics["f_R1"].characteristic_MPa)
    yield Comparison("f_R3k, MPa", 1.06, 0.005, results.statistics["f_R3"].characteristic_MPa)
    yield Comparison("R-class", "R11/R31", None, results.classes.ss674.designation)
    yield Comparison("class of Annex L", "1c", None, results.classes.annex_l.designation)


def _thesis_beams() -> Iterator[Comparison]:
    sawn, cast = Geometry(width_mm=122, hsp_mm=131, span_mm=450), Geometry(hsp_mm=150, span_mm=450)
    modulus = third_point.elastic_modulus(333e3, sawn, 0.15) / 1e3
    yield Comparison("E, GPa (printed as 27.8)", 27.9, 0.05, modulus)
    yield Comparison("f_max of beam SF.1, MPa", 5.6, 0.05, third_point.stress(41.7e3, cast))


def _member(case: dict[str, Any], key: str, expected: float, tolerance: float) -> Iterator[Comparison]:
    yield Comparison(key, expected, tolerance, check_member(case).values.get(key))


def _guide(check: str, material: dict[str, Any], member: dict[str, Any], **tables: object) -> dict[str, Any]:
    return {"code": "ss674", "check": check, "material": material, "member": member, **tables}


def _slab(spacing: int) -> dict[str, Any]:
    bars = [{"diameter_mm": 10, "spacing_mm": spacing, "depth_mm": 120}]
    return {"width_mm": 1000, "depth_mm": 150, "bars": bars}


_R32, _R34 = ({"class": f"C30/37-R13/{each}", "orientation": 1.0} for each in ("R32", "R34"))
_BEAM = {"width_mm": 400, "depth_mm": 600, "bars": [{"diameter_mm": 32, "count": 4, "depth_mm": 540}]}
_BENDING = _guide("bending", _R32, _slab(100), options={"tension_block": "linear"})
_SHEAR = _guide("shear", {"class": "C30/37-R13/R32"}, _BEAM)
_SHORT_TERM = {"actions": {"M_service_kNm": 25.5}, "options": {"creep_coefficient": 0}}
_LONG_TERM = {"actions": {"M_service_kNm": 19.5}, "options": {"creep_coefficient": 1.8}}
_CRACK = _guide("crack-width", _R34, _slab(125), **_SHORT_TERM)
_DEFLECTION = _guide("deflection", _R34, _slab(125) | {"span_mm": 4000}, **_LONG_TERM)
_CLOSED_FORM = {
    "code": "mobasher",
    "check": "bending",
    "material": {"f_c_MPa": 45},
    "member": {"width_mm": 1000, "depth_mm": 150, "span_mm": 3500, "unit_weight_kN_m3": 24},
    "actions": {"dead_kN_m2": 0.7, "live_kN_m2": 2.0, "live_point_kN": 4.0},
}
_GROUND_SLAB = {
    "code": "ground-slab",
    "check": "point-load",
    "material": {"f_cr_MPa": 4.8, "f_e3_MPa": 1.9, "f_plastic_MPa": 6.8, "E_MPa": 27500},
    "member": {"depth_mm": 125, "subgrade_N_mm3": 0.25, "contact_area_mm2": 10000, "position": "interior"},
}

EXAMPLES: dict[str, Callable[[], Iterator[Comparison]]] = {
    "Tan (2022), Example 3.1, from simulated records through its values": _guide_3_1,
    "Tan (2022), Example 3.2, from simulated records through its values": _guide_3_2,
    "Thesis on ground slabs, Appendices D and F": _thesis_beams,
    "Tan (2022), Example 6.1": partial(_member, _BENDING, "M_Rd_kNm", 43.5, 0.1),
    "Tan (2022), Example 6.3": partial(_member, _SHEAR, "V_Rd_cf_kN", 230, 0.5),
    "Tan (2022), Example 7.1 (a)": partial(_member, _CRACK, "w_k_mm", 0.11, 0.005),
    "Tan (2022), Example 7.3": partial(_member, _DEFLECTION, "deflection_mm", 15.5, 0.1),
    "Soranakom and Mobasher (2010), the slab": partial(_member, _CLOSED_FORM, "mu_required", 0.66, 0.005),
    "Thesis on ground slabs, Appendix E": partial(_member, _GROUND_SLAB, "P_meyerhof_kN", 138.8, 0.1),
}
