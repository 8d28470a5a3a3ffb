"""A logger that writes a marker, or its last reading, in place of the load."""

import numpy as np
import pytest
from pytest import approx

from beams import codes, loads, message
from layouts import read
from loggers import cmod, is_right, load, text, ticks

TIME = ticks(0.2)
NOISE = np.random.default_rng(0).normal(0, 5, len(TIME))


def evaluated(*cells):
    columns = (("Load (N)", each) for each in cells)
    given = {"load": list(range(2, 2 + len(cells)))}
    return read(text(("Time (s)", TIME), *columns, ("CMOD (mm)", cmod(TIME))), channels=given)


def spoiled(force, start, end, marker):
    rows = (start < TIME) & (end > TIME)
    return np.where(rows, force[rows][0] if marker is None else marker, force)


@pytest.mark.parametrize("noise", [0, 1])
@pytest.mark.parametrize("marker", [9999, 19_999, 0, -1])
@pytest.mark.parametrize(("start", "end", "name"), [(35, 55, "f_L"), (520, 600, "f_R2")])
def test_a_value_on_a_marker_is_doubtful(start, end, name, marker, noise):
    assert name in evaluated(spoiled(1e3 * load(TIME) + noise * NOISE, start, end, marker)).doubtful


def test_a_held_reading_shows_by_its_lack_of_noise():
    assert evaluated(spoiled(1e3 * load(TIME) + NOISE, 400, 680, None)).doubtful == ("f_R2",)


def test_a_marker_in_one_of_two_cells():
    half = 500 * load(TIME) + NOISE
    assert "f_R2" in evaluated(half, spoiled(half, 520, 600, 4999)).doubtful


def test_a_marker_between_the_points_moves_nothing():
    assert is_right(evaluated(spoiled(1e3 * load(TIME) + NOISE, 600, 700, 9999)))


@pytest.mark.parametrize(("start", "end", "name"), [(1, 300, "f_R2"), (1100, 2000, "f_R4")])
def test_a_marker_near_zero_is_neither_the_rest_before_a_test_nor_a_fracture(start, end, name):
    assert name in evaluated(spoiled(1e3 * load(TIME) + NOISE, start, end, -1)).doubtful


@pytest.mark.parametrize(("count", "repeats"), [(50, 1), (1, 5), (25, 3)])
def test_coarse_steps_and_a_slow_converter_are_no_marker(count, repeats):
    force = np.round((1e3 * load(TIME) + NOISE) / count) * count
    assert "load-clipped" not in codes(evaluated(np.repeat(force[::repeats], repeats)[: len(TIME)]))


@pytest.mark.parametrize(("noise", "marker"), [(0, 1), (0, 99), (0, 999), (1, 0), (1, 1), (1, 99), (1, 999)])
@pytest.mark.parametrize("weak", [1, 0.1])
@pytest.mark.parametrize(("start", "name"), [(30, "f_L"), (300, "f_R2"), (1135, "f_R4")])
def test_a_marker_to_the_end_is_no_fracture(start, name, weak, noise, marker):
    force = 1e3 * load(TIME) * np.interp(TIME, [42, 150], [1, weak]) + noise * NOISE
    assert name in evaluated(spoiled(force, start, 2000, marker)).doubtful


def test_a_marker_in_the_last_few_rows_doubts_only_the_value_on_it():
    force = spoiled(1e3 * load(TIME) + NOISE, 1139, 2000, 1)[TIME < 1160]
    assert read(text(("Load (N)", force), ("CMOD (mm)", cmod(TIME[TIME < 1160])))).doubtful == ("f_R4",)


@pytest.mark.parametrize("marker", [1, 9.999, 99])
def test_one_marker_in_both_load_and_gauge_ends_the_record(marker):
    force, gauge = (spoiled(each, 300, 2000, marker) for each in (1e3 * load(TIME) + NOISE, cmod(TIME)))
    result = read(text(("Load (N)", force), ("CMOD (mm)", gauge)))
    assert loads(result) == [approx(16, rel=0.002), approx(10, rel=0.002), None, None, None]
    assert "Markers that pad the end" in message(result, "trailer-dropped")


FRACTURES = {
    "the cell keeps its noise": (1e3 * load(TIME) * (TIME < 300) + 20 + NOISE, cmod(TIME)),
    "the gauge is jolted": (np.where(TIME < 300, 1e3 * load(TIME), 20), cmod(TIME) + 0.05 * (TIME >= 300)),
    "the load fades": (
        np.maximum(1e3 * load(TIME) * np.interp(TIME, [300, 400], [1, 0]) + NOISE, 20),
        cmod(TIME),
    ),
}


@pytest.mark.parametrize("name", FRACTURES)
def test_a_fracture_that_leaves_a_small_load_is_no_marker(name):
    force, gauge = FRACTURES[name]
    result = read(text(("Time (s)", TIME), ("Load (N)", force), ("CMOD (mm)", gauge)))
    assert loads(result) == approx([16, 10, 0, 0, 0], abs=0.05)
    assert not result.doubtful and "beam-broken" in codes(result)
