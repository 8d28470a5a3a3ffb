import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
from pytest import approx

from fibrelab.model.finding import warning
from fibrelab.model.record import Curve
from fibrelab.reporting.beam_plots import beam_curves
from fibrelab.reporting.curve_plots import all_curves
from fibrelab.reporting.traces import thinned, traces
from reporting.made import beam, curve_of, evaluation


def test_thinning_keeps_peaks_dips_and_order():
    x = np.linspace(0, 4, 200_001)
    y = np.ones_like(x)
    y[1_234], y[77_777] = 9, -3
    thin_x, thin_y = thinned(x, y, 5)
    assert len(thin_x) < 400
    assert (thin_y.max(), thin_y.min(), thin_x[0], thin_x[-1]) == (9, -3, 0, 4)
    assert (np.diff(thin_x) > 0).all()


def trace(x, load_kN, axis="cmod", **fields):
    curve = Curve(1000 * np.array(load_kN, float), np.array(x, float), axis)
    return traces(evaluation([beam("B", 5, **fields)], curves={"B": curve}))[0]


def test_a_loop_is_read_at_the_first_crossing():
    looped = trace([0, 1, 0.4, 1, 2], [0, 10, 0, 8, 6])
    assert looped.load_on(np.array([0, 0.5, 1.5])) == approx([0, 5, 7])


def test_past_its_end_a_record_has_no_load_unless_the_beam_parted():
    beyond = np.array([3.0])
    assert np.isnan(trace([0, 1], [0, 10]).load_on(beyond)[0])
    assert trace([0, 1], [0, 0.1], findings=[warning("beam-broken", "")]).load_on(beyond)[0] == 0


def test_a_deflection_of_0_47_mm_stands_at_a_cmod_of_0_5_mm():
    assert trace([0, 0.47, 1], [0, 10, 2], "deflection").load_on(np.array([0.5])) == approx([10])


def test_a_beam_is_drawn_the_same_alone_as_among_others():
    made = evaluation()
    drawn = beam_curves(made)
    assert list(drawn) == ["B1", "B2", "B3"]
    assert len(set(drawn.values())) == 3
    assert beam_curves(made, ["B2"]) == {"B2": drawn["B2"]}


def test_the_points_read_are_marked_in_proportion():
    root = ElementTree.fromstring(beam_curves(evaluation(), ["B1"])["B1"])
    groups = [[mark for mark in group if mark.tag.endswith("use") and mark.get("x")] for group in root.iter()]
    x, y = np.array([[float(mark.get(key)) for mark in max(groups, key=len)] for key in "xy"])
    assert (x - x[1]) / (x[2] - x[1]) + 0.5 == approx([0.032, 0.5, 1.5, 2.5, 3.5], abs=1e-4)
    assert 5 - 0.5 * (y - y[1]) / (y[2] - y[1]) == approx([4.8, 5, 4.5, 4, 3.5], abs=1e-4)


def lettering(svg):
    return re.findall(r"<!-- (.*?) -->", svg)


def test_a_beam_in_the_wrong_unit_does_not_flatten_the_others():
    beams = [beam("B1", 5), beam("B2", 5), beam("B3", 5, status="excluded")]
    curves = {each.id: curve_of(each) for each in beams}
    curves["B3"] = replace(curves["B3"], load=1000 * curves["B3"].load)
    made = evaluation(beams, curves=curves)
    drawn = beam_curves(made)
    assert "15" in lettering(drawn["B1"])
    assert "15000" in lettering(drawn["B3"])
    assert {"5", "Not counted", "Mean", "Envelope"} <= set(lettering(all_curves(made)))


def test_without_curves_there_is_no_plot():
    made = evaluation(curves={})
    assert (all_curves(made), beam_curves(made)) == (None, {})


def test_a_stretch_without_readings_is_marked():
    whole = curve_of(one := beam("B1", 5))
    kept = (whole.displacement < 2.4) | (whole.displacement > 2.7)
    gapped = Curve(whole.load[kept], whole.displacement[kept], "cmod")
    drawn = [beam_curves(evaluation([one], curves={"B1": each}))["B1"] for each in (whole, gapped)]
    assert ["No readings" in each for each in drawn] == [False, True]
