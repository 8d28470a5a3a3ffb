"""`fibrelab law`, on beams whose law is known."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from pytest import approx

import fibrelab
from cohesive import BY_FINITE_ELEMENTS, STANDARD, by_finite_elements, computed, logged, write_batch
from fibrelab.examples.simulation import Readings, as_csv
from fibrelab.model.geometry import Geometry

W = (0, 0.06, 0.5, 4)
SHAPE = np.array([4, 1.2, 1.5, 0.6])
SHARES = (0.8, 1.0, 1.2)
FINE = np.append(0, np.geomspace(1e-3, 4, 80))


@pytest.fixture(scope="module")
def series():
    """Three beams with one matrix, whose fibres carry 0.8, 1 and 1.2 times `SHAPE`."""
    return [logged(computed(W, SHAPE * (1, k, k, k)), seed) for seed, k in enumerate(SHARES)]


@pytest.fixture
def law_of(cli):
    def run(record, *options):
        Path("beam.csv").write_bytes(as_csv(record))
        return cli("law", "beam.csv", "--json", *options)

    return run


def at(law, w):
    return np.interp(w, law["w_mm"], law["stress_MPa"])


def codes(answer):
    return {each["code"] for part in (answer, *answer.get("beams", ())) for each in part["findings"]}


def assert_found(ended, known, f_t=(0.92, 1.08), modulus=0.05, statuses=("fitted",)):
    assert ended.status == 0, ended.out
    law, w = ended.json, np.linspace(0.2, 2.5, 116)
    assert at(law, w) == approx(np.interp(w, known.w, known.stress), rel=0.04, abs=0.04)
    assert law["beams"][0]["status"] in statuses
    assert law["w_mm"][0] == 0
    assert f_t[0] <= law["stress_MPa"][0] / known.stress[0] <= f_t[1]
    assert law["E_MPa"] == approx(known.modulus, rel=modulus)


def assert_refused(ended, code):
    assert ended.status == 1
    assert not {"E_MPa", "w_mm", "stress_MPa"} & set(ended.json)
    assert ended.json["characteristic"] is None
    assert code in codes(ended.json)


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("name", BY_FINITE_ELEMENTS)
def test_the_law_of_a_noisy_finite_element_beam_is_found(shared, law_of, name, seed):
    known = by_finite_elements(shared, name)
    ended = law_of(logged(known, seed), *known.options)
    assert_found(ended, known)
    assert ended.json["beams"][0]["fit"]["misfit_percent"] < 0.5


@pytest.mark.parametrize(
    "how", [{"rate": 0.2}, {"rate": 20}, {"preload": 400}, {"seating": 0.002}, {"seating": 0.015}], ids=str
)
@pytest.mark.parametrize("name", ["softening-2", "polymer-1"])
def test_the_way_of_testing_does_not_move_the_law(shared, law_of, name, how):
    known = by_finite_elements(shared, name)
    assert_found(law_of(logged(known, **how), *known.options), known)


@pytest.mark.parametrize(
    ("w", "stress", "beam"),
    [
        ((0, 0.04, 1, 4), (4.2, 0.15, 0.3, 0.2), STANDARD),
        ((0, 0.18, 2, 4), (2.5, 0.8, 0.6, 0.1), STANDARD),
        (W, SHAPE, Geometry(width_mm=150, depth_mm=300, hsp_mm=250, span_mm=1200)),
        ((0, 0.3, 4), (8, 9, 1), Geometry(width_mm=75, depth_mm=75, hsp_mm=60, span_mm=300)),
    ],
    ids=["few-fibres", "tough-matrix", "large-beam", "hardening-small-beam"],
)
def test_other_laws_and_sizes(law_of, w, stress, beam):
    known = computed(w, stress, beam)
    assert_found(law_of(logged(known), *known.options), known)


@pytest.mark.parametrize("seed", [0, 1])
def test_a_matrix_that_softens_along_a_steep_curve_keeps_its_strength(law_of, seed):
    known = computed(FINE, 3.5 * np.exp(-FINE / 0.03) + 1.2 * (1 - np.exp(-FINE / 0.1)) * np.exp(-FINE / 3))
    assert_found(law_of(logged(known, seed), *known.options), known, f_t=(0.95, 1.02))


@pytest.mark.parametrize(("seating", "fading"), [(0.0015, None), (0.0015, 0.1)])
@pytest.mark.parametrize("name", ["hardening-1", "softening-small"])
def test_slight_or_slow_seating_does_not_raise_the_strength(shared, law_of, name, seating, fading):
    known = by_finite_elements(shared, name)
    ended = law_of(logged(known, 2, seating=seating, fading=fading), *known.options)
    assert_found(ended, known, modulus=0.12, statuses=("fitted", "doubtful") if fading else ("fitted",))
    assert "law-soft-start" in codes(ended.json)


@pytest.mark.parametrize(("seating", "fading"), [(0.01, 0.3), (0.02, 0.4)])
def test_seating_that_hides_the_modulus_gives_no_material(law_of, seating, fading):
    ended = law_of(
        logged(computed(W, SHAPE), seating=seating, fading=fading), "--export", "oofem", "--out", "law.in"
    )
    assert ended.status == 1
    assert "hides the modulus" in ended.out + ended.err
    assert not Path("law.in").exists()


@pytest.mark.parametrize(
    "how",
    [
        {"seating": 0.004, "fading": 0.25},
        {"seating": 0.004, "fading": 0.5},
        {"seating": 0.003, "used_up": 0.45},
    ],
    ids=str,
)
@pytest.mark.parametrize("name", BY_FINITE_ELEMENTS)
def test_seating_that_lasts_until_the_beam_cracks_gives_no_material(shared, law_of, name, how):
    known = by_finite_elements(shared, name)
    ended = law_of(logged(known, 1, **how), *known.options, "--export", "oofem", "--out", "law.in")
    assert ended.status == 1
    assert "hides the modulus" in ended.out + ended.err
    assert not Path("law.in").exists()


def test_quick_seating_does_not_raise_the_strength_of_a_tough_matrix(law_of):
    known = computed((0, 0.18, 2, 4), (2.5, 0.8, 0.6, 0.1))
    assert_found(law_of(logged(known, seating=0.006)), known, modulus=0.08)


@pytest.mark.parametrize("name", ["clean", "german", "glitches", "hardening", "seating", "final-unloading"])
def test_a_rise_that_stays_straight_is_not_taken_for_slow_seating(shared, cli, name):
    law = cli("law", shared / f"curves/{name}.csv", "--json").json
    assert law["beams"][0]["status"] == "fitted"
    assert "law-soft-start" in codes(law)


@pytest.mark.parametrize("zero", [-0.03, 0.04])
def test_the_zero_of_the_gauge_does_not_move_the_law(law_of, zero):
    known = computed(W, SHAPE)
    record = logged(known, end=4.1)
    assert_found(law_of(replace(record, displacement=record.displacement + zero)), known)


def test_a_gauge_below_the_beam_does_not_move_the_law(law_of):
    known = computed(W, SHAPE, Geometry(depth_mm=150, gauge_offset_mm=10))
    record = logged(known)
    as_read = replace(record, displacement=record.displacement * 160 / 150)
    assert_found(law_of(as_read, "--gauge-offset", 10), known)


@pytest.mark.parametrize(
    "sizes",
    [
        "--width 105 --hsp 125 --span 500 --depth 150",
        "--width 150 --hsp 115 --span 500 --depth 150",
        "--width 150 --hsp 125 --span 500 --depth 180",
        "--width 150 --hsp 165 --depth 200",
    ],
)
def test_a_mistyped_or_missing_dimension_gives_no_law(law_of, series, sizes):
    assert_refused(law_of(series[1], *sizes.split()), "law-refused")


@pytest.mark.parametrize("modulus", [9_000, 85_000])
def test_a_modulus_that_concrete_does_not_have_is_not_designed_with(cli, series, modulus):
    folder = write_batch(
        [*series, logged(computed(W, SHAPE, modulus=modulus), 5)], {"accept": {"B4": "As read"}}
    )
    law = cli("law", folder, "--json").json
    assert [beam["status"] for beam in law["beams"]] == ["fitted"] * 3 + ["doubtful"]
    assert law["characteristic"] is None
    ended = cli("law", folder, "--export", "oofem", "--basis", "mean")
    assert (ended.status, ended.out) == (1, "")
    assert "concrete has 10 to 70 GPa" in ended.err


def test_the_law_ends_where_the_notch_tip_got_to(law_of):
    """A rigid hinge at the top opens the notch tip by 125 / 150 of the CMOD."""
    law = law_of(logged(computed(W, SHAPE), end=2)).json
    assert law["w_mm"][-1] == approx(2 * 125 / 150, rel=0.02)
    assert {"law-ends", "geometry-assumed"} <= codes(law)


def test_the_notch_of_a_beam_of_another_size_is_not_guessed(law_of):
    known = computed(W, SHAPE, Geometry(width_mm=100, depth_mm=100, hsp_mm=83, span_mm=400))
    ended = law_of(logged(known), *known.options[:-2])
    assert_refused(ended, "law-record-unfit")
    assert "--depth" in ended.out


def test_a_last_row_of_zero_load_is_no_part_of_the_law(law_of):
    record = logged(computed(W, SHAPE), end=2)
    record.load[-1] = 0
    assert at(law_of(record).json, 1.5) == approx(np.interp(1.5, W, SHAPE), rel=0.04)


def test_computed_loads_follow_the_measured_ks75_records(shared, cli):
    """Their author's F_R1 to F_R4 are single readings of rough curves, and A steps down by a tenth at F_R2."""
    published = {"KS75A": (8.365, 6.600, 5.258, 4.199), "KS75B": (7.785, 5.754, 4.565, 3.681)}
    ended = cli("law", shared / "records/ks75", "--json")
    beams = ended.json["beams"]
    assert (ended.status, [beam["status"] for beam in beams]) == (0, ["doubtful", "fitted"])
    assert [beam["id"] for beam in beams] == list(published)
    for beam in beams:
        fit = beam["fit"]
        assert fit["misfit_percent"] < 2.5
        loads = np.interp((0.5, 1.5, 2.5, 3.5), fit["cmod_mm"], fit["computed_kN"])
        assert loads == approx(published[beam["id"]], rel=0.07)


@pytest.mark.parametrize(
    ("name", "code"),
    [("unstable", "law-poor-fit"), ("jump", "values-doubtful"), ("deflection", "law-record-unfit")],
)
def test_a_beam_that_gives_no_law_is_refused(shared, cli, name, code):
    ended = cli("law", shared / f"curves/{name}.csv", "--json", "--export", "oofem", "--out", "law.in")
    assert_refused(ended, code)
    assert ended.json["beams"][0]["law"] is None
    assert not Path("law.in").exists()


@pytest.mark.parametrize("kept", [lambda x: np.arange(len(x)) % 60 == 0, lambda x: (x < 0.6) | (x > 1.3)])
def test_too_few_readings_give_no_law(law_of, series, kept):
    rows = kept(series[1].displacement)
    assert_refused(law_of(Readings(*(each[rows] for each in vars(series[1]).values()))), "law-refused")


def test_mean_and_characteristic_law_of_a_batch(cli, series):
    """Shares of 0.8, 1 and 1.2 have a deviation of 0.2, and k_n is 1.89 for three beams."""
    ended = cli("law", write_batch(series), "--json", "--plot", "law.png")
    law, w = ended.json, np.array([0.3, 1, 2.5])
    assert at(law, w) == approx(np.interp(w, W, SHAPE), rel=0.02)
    assert at(law["characteristic"], w) == approx((1 - 1.89 * 0.2) * np.interp(w, W, SHAPE), rel=0.04)
    assert Image.open("law.png").width > 1000


@pytest.mark.parametrize("method", ["ss674", "en1990-lognormal", "lognormal-75-capped", "rilem-2000"])
def test_the_characteristic_law_gives_no_more_than_the_characteristic_strengths(cli, method):
    """Laws that cross scatter least where they do, while the strengths still differ."""
    stresses = [(4, 0.5, 1.0, 1.6), (3.6, 1.3, 1.4, 0.3), (4.3, 1.9, 1.9, 0.1), (3.9, 1.1, 1.5, 0.8)]
    records = [logged(computed(W, each), seed) for seed, each in enumerate(stresses)]
    folder = write_batch(records, settings=f'[evaluation]\nmethod = "{method}"')
    law = cli("law", folder, "--json").json
    low = law["characteristic"]
    assert (np.array(low["stress_MPa"]) <= law["stress_MPa"]).all()
    beam = computed(low["w_mm"], low["stress_MPa"], modulus=low["E_MPa"])
    given = np.interp((0.5, 1.5, 2.5, 3.5), beam.cmod, beam.load) * 3 * 500 / (2 * 150 * 125**2)
    statistics = fibrelab.evaluate(folder).statistics
    assert (given <= [statistics[f"f_R{n}"].characteristic_MPa + 0.002 for n in (1, 2, 3, 4)]).all()


def test_a_weak_beam_that_stopped_early_is_not_dropped(cli, series):
    records = [*series, logged(computed(W, SHAPE * (1, 0.4, 0.4, 0.4)), end=1.8)]
    assert_refused(cli("law", write_batch(records), "--json"), "values-doubtful")

    accepted = cli(
        "law", write_batch(records, {"accept": {"B4": "Power cut"}}, name="accepted"), "--json"
    ).json
    assert accepted["w_mm"][-1] == approx(1.5, rel=0.02)
    assert at(accepted, 0.7) == approx(0.85 * np.interp(0.7, W, SHAPE), rel=0.02)

    excluded = cli(
        "law", write_batch(records, {"exclude": {"B4": "Honeycomb"}}, name="excluded"), "--json"
    ).json
    assert at(excluded, 0.7) == approx(np.interp(0.7, W, SHAPE), rel=0.02)
    assert excluded["beams"][3]["status"] == "excluded"
    assert "Honeycomb" in cli("law", "excluded", "--export", "oofem").out


def test_one_poor_fit_stops_the_batch_and_is_plotted(cli, series):
    cmod = series[1].displacement
    odd = replace(series[1], load=series[1].load * np.interp(cmod, (0.8, 1, 1.2, 1.4), (1, 0.35, 0.35, 1)))
    folder = write_batch([series[0], odd, series[2]], {"accept": {"B2": "As read"}})
    ended = cli("law", folder, "--json", "--plot", "fit.svg")
    assert_refused(ended, "law-poor-fit")
    assert [beam["status"] for beam in ended.json["beams"]] == ["fitted", "refused", "fitted"]
    assert Path("fit.svg").exists()


def test_a_fractured_beam_counts_with_zero(cli, series):
    short = logged(computed(W, SHAPE), 7, end=1.2)
    snapped = Readings(
        np.append(short.time, short.time[-1] + np.arange(1, 6)),
        np.append(short.load, np.zeros(5)),
        np.append(short.displacement, np.full(5, 4.5)),
    )
    law = cli("law", write_batch([*series, snapped]), "--json").json
    assert "law-fractured" in codes(law)
    assert at(law, (0.5, 2)) == approx(np.interp((0.5, 2), W, SHAPE) * (1, 0.75), rel=0.02)


def test_a_material_gives_the_law_of_its_stored_beams_with_its_status(cli, series):
    folder = write_batch(series)
    of_folder = cli("law", folder, "--json").json
    assert cli("run", folder, "--formats", "json").status == 0
    (folder / "B1.csv").unlink()
    assert "NOT APPROVED" in cli("law", "SF40@1", "--export", "oofem").out
    assert cli("law", "SF40").status == 1
    assert cli("registry", "approve", "SF40@1", "--by", "Head of laboratory").status == 0
    assert cli("law", "SF40", "--json").json["characteristic"] == of_folder["characteristic"]
    text = cli("law", "SF40", "--export", "abaqus").out
    assert "Material SF40@1 (approved, simulated)" in text
    assert "NOT APPROVED" not in text
    assert "Characteristic, ss674" in cli("law", "SF40").out


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["raw_data/third-point"], "third-point beams give no tension law"),
        (["raw_data/example-3-2", "--width", 100], "--width is for one record"),
        (["raw_data"], "Name one"),
        (["raw_data/none.csv"], "no file or folder"),
        (["raw_data/example-3-2", "--out", "law.inp"], "need --export"),
    ],
)
def test_wrong_use_is_explained(root, cli, arguments, said):
    ended = cli("law", root / arguments[0], *arguments[1:])
    assert ended.status
    assert said in ended.err
