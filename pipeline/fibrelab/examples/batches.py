"""The example batches, each as its files by name. All are simulated."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from fibrelab.examples.simulation import Readings, TrueBeam, as_csv, simulate
from fibrelab.files import write_whole
from fibrelab.model.finding import FibrelabError
from fibrelab.model.geometry import Geometry
from fibrelab.procedures.en14651.loads import flexural_stress

Files = dict[str, bytes]

_SETTINGS = """\
# {about}
id = "{id}"
simulated = true
{kind}
[mix]
id = "{mix}"
concrete_class = "{concrete}"
fibre_type = "{fibre}"
fibre_dosage_kg_m3 = {dosage}

[test]
cast = 2026-03-02
{notched}tested = 2026-03-30
"""


_FOR_A_FULL_REPORT = """\
curing = "In water at 20 °C (simulated)"
moisture = "Surface dry (simulated)"

[geometry]
depth_mm = 150
notch_width_mm = 4
gauge_offset_mm = 0

[specification]
specified_class = "R16/R37"

[laboratory]
name = "Example laboratory"

[customer]
name = "Example customer"
project = "Precast tunnel segments"

[uncertainty]
load_percent = 0.5
dimension_mm = 0.1
span_mm = 0.5
cmod_mm = 0.002
"""


def lay_out(folder: Path, files: Mapping[str, bytes]) -> list[Path]:
    """A file of the user's is never replaced, and the example is not mixed into a folder of real records."""
    there = (path for path in folder.rglob("*") if path.is_file() and not path.name.startswith("."))
    named = ((path.relative_to(folder).as_posix(), path) for path in there)
    if any(name not in files or files[name] != path.read_bytes() for name, path in named):
        advice = "Name a new or empty one."
        raise FibrelabError.of("folder-not-empty", f"{folder}: the folder holds other files.", advice)
    for name, content in files.items():
        write_whole(folder / name, content)
    return [folder / name for name in files]


def beams_through(
    f_L: float, f_R1: Sequence[float], f_R3: Sequence[float], seed: int
) -> list[tuple[Geometry, TrueBeam]]:
    """Beams of slightly differing size with these strengths in MPa, and a LOP that scatters about `f_L`."""
    random = np.random.default_rng(seed)
    beams = []
    for first, third in zip(f_R1, f_R3, strict=True):
        width, hsp = random.uniform(149.2, 151.2), random.uniform(124.3, 125.7)
        size = Geometry(width_mm=round(width, 1), hsp_mm=round(hsp, 1))
        newtons = 1 / flexural_stress(1.0, size)
        lop = f_L * random.normal(1, 0.05) * newtons
        second, fourth = max(first, third) * random.uniform(0.99, 1.07), third * random.uniform(0.86, 0.95)
        residual = tuple(newtons * each for each in (first, second, third, fourth))
        slope = random.normal(1, 0.04) * 5.5e5 * f_L**0.45
        first_crack = lop * random.uniform(0.72, 0.82)
        beams.append((size, TrueBeam(first_crack, lop, residual, slope, random.uniform(0.034, 0.044))))
    return beams


def _batch(settings: str, beams: Sequence[tuple[Geometry, TrueBeam]], seed: int) -> Files:
    files = {"batch.toml": settings.encode()}
    sheet = "specimen,file,width_mm,hsp_mm,span_mm,crack_outside_notch,exclude\n"
    for number, (size, beam) in enumerate(beams, 1):
        files[f"B{number:02}.csv"] = as_csv(simulate(beam, 100 * seed + number))
        sheet += f"B{number:02},B{number:02}.csv,{size.width_mm},{size.hsp_mm},500,,\n"
    return files | {"specimens.csv": sheet.encode()}


def _settings(
    about: str, batch: str, mix: str, concrete: str, fibre: str, dosage: int, kind: str = ""
) -> str:
    """Without a `kind`, the beams are those of EN 14651, and notched."""
    lines = {"kind": kind and f'kind = "{kind}"\n', "notched": "" if kind else "notched = 2026-03-24\n"}
    return _SETTINGS.format(
        about=about, id=batch, mix=mix, concrete=concrete, fibre=fibre, dosage=dosage, **lines
    )


def guide_example_3_1() -> Files:
    f_R1 = (8.5, 9.6, 10.0, 9.8, 8.3, 7.9, 8.9, 10.9, 9.2, 8.2, 9.9, 6.8)
    f_R3 = (11.0, 9.5, 9.3, 10.8, 10.3, 8.9, 11.3, 9.8, 10.2, 9.7, 10.2, 9.4)
    about = "Simulated curves through the f_R1 and f_R3 of Tan (2022), Example 3.1."
    settings = _settings(about, "example-3-1", "C80-SF60", "C80/95", "steel", 60)
    return _batch(settings + _FOR_A_FULL_REPORT, beams_through(7.6, f_R1, f_R3, 1), 1)


def guide_example_3_2() -> Files:
    f_R1, f_R3 = (1.50, 1.42, 2.15, 1.98, 1.87), (1.60, 1.47, 2.89, 2.49, 2.21)
    about = "Simulated curves through the f_R1 and f_R3 of Tan (2022), Example 3.2."
    settings = _settings(about, "example-3-2", "C30-PF6", "C30/37", "polymer", 6)
    return _batch(settings, beams_through(4.1, f_R1, f_R3, 2), 2)


def troubled() -> Files:
    """B02 has a spike and a gap, B03 a loop, B04 ends early, B05 is German, B06 is rejected, B07 excluded."""
    f_R1, f_R3 = (3.9, 4.4, 3.6, 4.1, 4.6, 5.9, 2.2, 3.8), (3.5, 4.2, 3.3, 3.9, 4.0, 5.4, 1.7, 3.6)
    about = "Simulated curves with the ordinary troubles of a laboratory."
    beams = beams_through(5.0, f_R1, f_R3, 3)
    files = _batch(_settings(about, "troubled", "C40-SF35", "C40/50", "steel", 35), beams, 3)

    lines = files["B02.csv"].splitlines(keepends=True)
    lines[150] = b",".join([lines[150].split(b",")[0], b"31.5000", lines[150].split(b",")[2]])
    lines[900] = lines[900].split(b",")[0] + b",#N/A,#N/A\n"
    files["B02.csv"] = b"".join(lines)
    files["B03.csv"] = as_csv(_with_loop(simulate(beams[2][1], 303), 1050))
    files["B04.csv"] = as_csv(simulate(beams[3][1], 304, end=3.2))
    german = files["B05.csv"].decode().replace(",", ";").replace(".", ",")
    german = german.replace("Time", "Zeit").replace("Load", "Kraft").replace("CMOD", "Rissöffnung")
    files["B05.csv"] = german.encode("cp1252")
    rows = files["specimens.csv"].decode().splitlines()
    rows[6] = rows[6].removesuffix(",") + "yes,"
    rows[7] += "Honeycombing in the fracture surface"
    return files | {"specimens.csv": "\n".join([*rows, ""]).encode()}


def _with_loop(readings: Readings, index: int) -> Readings:
    depth = 1 - abs(np.linspace(-1, 1, 42)[1:-1])
    load = np.insert(readings.load, index, readings.load[index] * (1 - 0.9 * depth))
    displacement = np.insert(readings.displacement, index, readings.displacement[index - 1] - 0.2 * depth)
    time = np.append(readings.time, readings.time[-1] + 1 + np.arange(len(depth)))
    return Readings(time, load, displacement)


def third_point() -> Files:
    """Beams of 150 x 150 mm on a span of 450 mm."""
    about = "Simulated load-deflection curves of unnotched beams."
    settings = _settings(about, "third-point", "C30-SF20", "C30/37", "steel", 20, kind="third-point")
    settings += "\n[geometry]\nwidth_mm = 150\ndepth_mm = 150\nspan_mm = 450\n"
    files = {"batch.toml": settings.encode()}
    random = np.random.default_rng(4)
    for number in range(1, 7):
        peak, residual = random.normal(39e3, 2e3), random.normal(15e3, 2e3)
        loads = tuple(residual * share for share in (1.1, 1.0, 0.85, 0.7))
        beam = TrueBeam(0.87 * peak, peak, loads, slope=random.normal(6.3e5, 2e4), peak_at=0.085)
        files[f"T{number}.csv"] = as_csv(simulate(beam, 400 + number, end=3.3), "Deflection")
    return files


RAW_DATA = {
    "example-3-1": guide_example_3_1,
    "example-3-2": guide_example_3_2,
    "troubled": troubled,
    "third-point": third_point,
}
