"""Published worked examples: what each prints, and what the installed program obtains for it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from fibrelab.design import check_member
from fibrelab.evaluation.batch import evaluate
from fibrelab.examples.batches import Files, guide_example_3_1, guide_example_3_2
from fibrelab.model.batch import Source
from fibrelab.model.geometry import Geometry
from fibrelab.model.results import Results
from fibrelab.procedures.third_point import formulas as third_point


@dataclass(frozen=True)
class Comparison:
    quantity: str
    expected: float | str
    tolerance: float | None
    """That of the print. None for a class."""
    obtained: float | str | None


def _series(files: Files) -> Results:
    return evaluate(Source("selftest", files)).results


def _guide_3_1() -> Iterator[Comparison]:
    results = _series(guide_example_3_1())
    f_R1, f_R3 = results.statistics["f_R1"], results.statistics["f_R3"]
    yield Comparison("f_R1 of the first beam, MPa", 8.5, 0.005, results.specimens[0].f_R1_MPa)
    yield Comparison("f_R3 of the last beam, MPa", 9.4, 0.005, results.specimens[-1].f_R3_MPa)
    yield Comparison("mean f_R1, MPa", 9.0, 0.05, f_R1.mean_MPa)
    yield Comparison("f_R1k, MPa", 7.1, 0.05, f_R1.characteristic_MPa)
    yield Comparison("f_R3k, MPa (printed as 8.7, from a rounded mean)", 8.78, 0.005, f_R3.characteristic_MPa)
    yield Comparison("R-class", "R17/R38", None, results.classes.ss674.designation)
    yield Comparison("class of Annex L", "7d", None, results.classes.annex_l.designation)


def _guide_3_2() -> Iterator[Comparison]:
    results = _series(guide_example_3_2())
    yield Comparison("f_R1k, MPa", 1.22, 0.005, results.statistics["f_R1"].characteristic_MPa)
    yield Comparison("f_R3k, MPa", 1.06, 0.005, results.statistics["f_R3"].characteristic_MPa)
    yield Comparison("R-class", "R11/R31", None, results.classes.ss674.designation)
    yield Comparison("class of Annex L", "1c", None, results.classes.annex_l.designation)


def _thesis_beams() -> Iterator[Comparison]:
    sawn, cast = Geometry(width_mm=122, hsp_mm=131, span_mm=450), Geometry(hsp_mm=150, span_mm=450)
    modulus = third_point.elastic_modulus(333e3, sawn, 0.15) / 1e3
    yield Comparison("E, GPa (printed as 27.8)", 27.9, 0.05, modulus)
    yield Comparison("f_max of beam SF.1, MPa", 5.6, 0.05, third_point.stress(41.7e3, cast))


def _member(key: str, expected: float, tolerance: float, **case: Any) -> Callable[[], Iterator[Comparison]]:
    def compare() -> Iterator[Comparison]:
        yield Comparison(key, expected, tolerance, check_member(case).values.get(key))

    return compare


def _slab(spacing: int) -> dict[str, Any]:
    return {
        "width_mm": 1000,
        "depth_mm": 150,
        "bars": [{"diameter_mm": 10, "spacing_mm": spacing, "depth_mm": 120}],
    }


EXAMPLES: dict[str, Callable[[], Iterator[Comparison]]] = {
    "Tan (2022), Example 3.1, from simulated records through its values": _guide_3_1,
    "Tan (2022), Example 3.2, from simulated records through its values": _guide_3_2,
    "Thesis on ground slabs, Appendices D and F": _thesis_beams,
    "Tan (2022), Example 6.1": _member(
        "M_Rd_kNm",
        43.5,
        0.1,
        code="ss674",
        check="bending",
        material={"class": "C30/37-R13/R32", "orientation": 1.0},
        member=_slab(100),
        options={"tension_block": "linear"},
    ),
    "Tan (2022), Example 6.3": _member(
        "V_Rd_cf_kN",
        230,
        0.5,
        code="ss674",
        check="shear",
        material={"class": "C30/37-R13/R32"},
        member={"width_mm": 400, "depth_mm": 600, "bars": [{"diameter_mm": 32, "count": 4, "depth_mm": 540}]},
    ),
    "Tan (2022), Example 7.1 (a)": _member(
        "w_k_mm",
        0.11,
        0.005,
        code="ss674",
        check="crack-width",
        material={"class": "C30/37-R13/R34", "orientation": 1.0},
        member=_slab(125),
        actions={"M_service_kNm": 25.5},
        options={"creep_coefficient": 0},
    ),
    "Tan (2022), Example 7.3": _member(
        "deflection_mm",
        15.5,
        0.1,
        code="ss674",
        check="deflection",
        material={"class": "C30/37-R13/R34", "orientation": 1.0},
        member=_slab(125) | {"span_mm": 4000},
        actions={"M_service_kNm": 19.5},
        options={"creep_coefficient": 1.8},
    ),
    "Soranakom and Mobasher (2010), the slab": _member(
        "mu_required",
        0.66,
        0.005,
        code="mobasher",
        check="bending",
        material={"f_c_MPa": 45},
        member={"width_mm": 1000, "depth_mm": 150, "span_mm": 3500, "unit_weight_kN_m3": 24},
        actions={"dead_kN_m2": 0.7, "live_kN_m2": 2.0, "live_point_kN": 4.0},
    ),
    "Thesis on ground slabs, Appendix E": _member(
        "P_meyerhof_kN",
        138.8,
        0.1,
        code="ground-slab",
        check="point-load",
        material={"f_cr_MPa": 4.8, "f_e3_MPa": 1.9, "f_plastic_MPa": 6.8, "E_MPa": 27500},
        member={"depth_mm": 125, "subgrade_N_mm3": 0.25, "contact_area_mm2": 10000, "position": "interior"},
    ),
}
