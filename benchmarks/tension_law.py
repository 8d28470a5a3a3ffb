"""Prints the worst errors of the inverse analysis on the simulated beams in ../shared/cohesive, with noise added.

python benchmarks/tension_law.py
"""

import sys
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))

from cohesive import BY_FINITE_ELEMENTS, by_finite_elements, logged  # noqa: E402
from fibrelab.curves.inverse import fit_law  # noqa: E402
from fibrelab.curves.stations import stations_of  # noqa: E402

SEEDS = 10
OPENINGS_MM = np.linspace(0.2, 2.5, 231)
WAYS = {
    "as EN 14651 asks": {},
    "a fifth of that logging rate": {"rate": 0.2},
    "ten times that rate": {"rate": 10},
    "a preload of 0.4 kN": {"preload": 400},
    "0.002 mm of seating": {"seating": 0.002},
    "0.006 mm of seating": {"seating": 0.006},
}


def errors(name: str, seed: int, how: dict[str, float]) -> list[float]:
    """Of the stress, as a share of it or of 1 MPa if that is more; of f_t; of E."""
    known = by_finite_elements(ROOT.parent / "shared", name)
    record = logged(known, seed, **how)
    fit = fit_law(stations_of(record.load, record.displacement), known.beam)
    found, true = (np.interp(OPENINGS_MM, each.w, each.stress) for each in (fit, known))
    stress = np.max(abs(found - true) / np.maximum(true, 1))
    return [stress, fit.stress[0] / known.stress[0] - 1, fit.modulus / known.modulus - 1]


if __name__ == "__main__":
    for way, how in WAYS.items():
        found = [errors(name, seed, how) for name in BY_FINITE_ELEMENTS for seed in range(SEEDS)]
        print(
            "{:30} stress {:5.1%}  f_t {:5.1%}  E {:5.1%}".format(way, *np.abs(found).max(axis=0)), flush=True
        )
