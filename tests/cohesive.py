"""Notched beams whose tension law is known, and their records."""

import csv
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fibrelab.curves.ligament import ligament_of, respond
from fibrelab.examples.simulation import GAUGE_NOISE_MM, LOAD_NOISE_N, Readings, as_csv
from fibrelab.model.geometry import Geometry

BY_FINITE_ELEMENTS = (
    "softening-1",
    "softening-2",
    "hardening-1",
    "hardening-2",
    "polymer-1",
    "softening-small",
)
STANDARD = Geometry(depth_mm=150)


@dataclass(frozen=True)
class Known:
    beam: Geometry
    modulus: float
    w: np.ndarray
    stress: np.ndarray
    cmod: np.ndarray
    load: np.ndarray

    @property
    def options(self):
        sizes = ("width", "hsp", "span", "depth")
        return [word for name in sizes for word in (f"--{name}", getattr(self.beam, f"{name}_mm"))]


def by_finite_elements(shared, name):
    """Computed outside this project's code."""
    with (shared / "cohesive/laws.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row.pop("file") == f"{name}.csv"]
    given = {key: np.array([float(row[key]) for row in rows]) for key in rows[0]}
    beam = Geometry(**{key: given[key][0] for key in ("width_mm", "depth_mm", "hsp_mm", "span_mm")})
    _, load, cmod = np.loadtxt(shared / f"cohesive/{name}.csv", delimiter=",", skiprows=1).T
    return Known(beam, given["E_MPa"][0], given["w_mm"], given["stress_MPa"], cmod, 1e3 * load)


def computed(w, stress, beam=STANDARD, modulus=33_000):
    """By the project's own beam model, which tests/curves/test_ligament.py holds against the finite elements."""
    w, stress, cmod = np.array(w, float), np.array(stress, float), np.geomspace(1e-3, 4.2, 150)
    state = respond(ligament_of(beam), modulus, w, stress, cmod)
    assert state.balanced
    return Known(beam, modulus, w, stress, np.append(0, cmod), np.append(0, state.load))


def logged(
    known,
    seed=0,
    *,
    rate=1.0,
    end=4.05,
    preload=0.0,
    seating=0.0,
    fading=None,
    used_up=0.15,
    noise=GAUGE_NOISE_MM,
):
    """As EN 14651 asks, times `rate`, with noise. Seating is used up over the share `used_up` of the LOP, or it
    fades exponentially over the share `fading` of it.
    """
    rise = slice(int(known.load[known.cmod < 0.05].argmax()))
    cmod = known.cmod - np.interp(preload, known.load[rise], known.cmod[rise])
    share = np.maximum.accumulate(known.load) / known.load[rise].max()
    cmod += seating * (1 - np.exp(-share / fading) if fading else np.minimum(share / used_up, 1))
    time = np.append(np.arange(0, 120, 0.2 / rate), np.arange(120, 120 + 300 * (end - 0.1), 1 / rate))
    true, random = np.where(time < 120, time / 1200, 0.1 + (time - 120) / 300), np.random.default_rng(seed)
    load = np.interp(true, cmod, known.load) + random.normal(0, LOAD_NOISE_N, len(time))
    return Readings(time, load, true + random.normal(0, noise, len(time)))


def write_batch(records, sheet=None, settings="", name="lining"):
    """Standard beams B1, B2 and so on. `sheet` gives columns, each with its cells by beam."""
    folder, sheet = Path(name), sheet or {}
    folder.mkdir()
    (folder / "batch.toml").write_text(
        f'id = "{name}"\nsimulated = true\n[mix]\nid = "SF40"\nconcrete_class = "C40/50"\n'
        f"[geometry]\nwidth_mm = 150\nhsp_mm = 125\nspan_mm = 500\n{settings}"
    )
    rows = [",".join(["id", "file", *sheet])]
    for number, record in enumerate(records, 1):
        (folder / f"B{number}.csv").write_bytes(as_csv(record))
        rows.append(
            ",".join([f"B{number}", f"B{number}.csv", *(c.get(f"B{number}", "") for c in sheet.values())])
        )
    (folder / "specimens.csv").write_text("\n".join(rows))
    return folder
