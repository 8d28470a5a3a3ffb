"""Simulated beams with known loads, and the batches that tests make of them."""

import numpy as np

import fibrelab
from fibrelab.examples.simulation import TrueBeam, as_csv, simulate

BEAM = TrueBeam(first_crack=12e3, peak=16e3, residual=(10e3, 11e3, 9e3, 7e3))
LOADS_KN = [16, 10, 11, 9, 7]
NOMINAL = {"width_mm": 150, "hsp_mm": 125, "span_mm": 500}
GEOMETRY = "[geometry]\nwidth_mm = 150\nhsp_mm = 125\nspan_mm = 500\n"


def readings(beam=BEAM, seed=1, **options):
    """Time in s, load in kN and CMOD in mm, for a test to spoil."""
    simulated = simulate(beam, seed, **options)
    return simulated.time, simulated.load / 1e3, simulated.displacement


def evaluated(time, load, cmod, **options):
    return fibrelab.evaluate_curve(load_kN=load, cmod_mm=cmod, time_s=time, **(NOMINAL | options))


def polyline(*corners, step=0.001):
    """A curve without noise through (displacement in mm, load in kN): time, load and displacement."""
    displacement = np.round(np.arange(0, corners[-1][0] + step / 2, step), 9)
    return None, np.interp(displacement, *zip(*corners, strict=True)), displacement


def loads(result):
    return [result.F_L_kN, result.F_R1_kN, result.F_R2_kN, result.F_R3_kN, result.F_R4_kN]


def codes(result, severity=None):
    return {each.code for each in result.findings if severity in (None, each.severity)}


def message(result, code):
    return " ".join(each.message for each in result.findings if each.code == code)


def export(seed=1, beam=BEAM):
    return as_csv(simulate(beam, seed))


def write_batch(folder, files=(), *, beams=3, settings=GEOMETRY):
    everything = {f"B{number}.csv": export(number) for number in range(1, beams + 1)}
    for name, content in (everything | ({"batch.toml": settings} if settings else {}) | dict(files)).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder
