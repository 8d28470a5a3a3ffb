"""A simulated tunnel-segment project that has a pour in every state.

P08 fails, P11 is under-sampled, and the dosing drifts from P15 on until P25 fails and gets a concession. The beams of
P26 are still curing, and P27 is planned for years ahead.
"""

from datetime import date, timedelta

import numpy as np

from fibrelab.examples.batches import Files, beams_through
from fibrelab.examples.simulation import as_csv, simulate
from fibrelab.qa.sampling import required

_PROJECT = """\
# Simulated: no number in this folder was measured.
id = "tunnel"
name = "Segmental lining, simulated example"
simulated = true

[specification]
mix = "C50-SF42-SEG"
execution_class = 3
specified_class = "C50/60-R13/R33"
least_dosage_kg_m3 = 40

[acceptance]
rule = "running"
"""
_BATCH = """\
# Simulated results, not measurements.
id = "tunnel-{name}"
purpose = "{purpose}"
simulated = true

[mix]
id = "C50-SF42-SEG"
concrete_class = "C50/60"
fibre_type = "steel"
fibre_dosage_kg_m3 = 42
"""
_TYPED = "specimen,pour,f_L_MPa,f_R1_MPa,f_R2_MPa,f_R3_MPa,f_R4_MPa\n"
_DOSAGE_KG_M3 = 42
_POURS_IN_A_BATCH, _BATCHES = 6, 4
_FAILING, _UNDER_SAMPLED, _LAST_STEADY, _CONCEDED, _CURING = 8, 11, 14, 25, 26
_LOSS_PER_POUR, _CONCEDED_LEVEL = 0.014, 0.78
_RUNNING_FOR, _PLANNED_IN = timedelta(weeks=16), timedelta(weeks=520)
"""Up to the example's day, when P25 has just been tested and P26 is due; and from then to the planned pour."""
RAW_DATA_DAY = date(2026, 7, 27)


def tunnel(as_of: date | None = None) -> Files:
    """As it stands on a day, by default today. Only P08's beams have their curves, to keep the folder small."""
    as_of = as_of or date.today()
    random = np.random.default_rng(5)
    files = {"project.toml": _PROJECT}
    files["initial/batch.toml"] = _BATCH.format(name="initial", purpose="initial")
    files["initial/specimens.csv"] = _TYPED + "".join(_typed(f"I{n:02}", "", 1, random) for n in range(1, 13))
    log = "pour,date,volume_m3,element\n"
    fibres = "sample,pour,delivery,mass_g,volume_l\n" + _samples("I", "initial", 3, 1, random)
    for number in range(1, _CURING + 1):
        week, thursday = divmod(number - 1, 2)
        pour, day = f"P{number:02}", as_of - _RUNNING_FOR + timedelta(weeks=week, days=3 * thursday)
        rings = 9 if number % 4 == 3 else 6
        log += f"{pour},{day},{14.5 * rings:g},{rings} rings\n"
        samples, beams = required(3, 100 if number == _UNDER_SAMPLED else 14.5 * rings)
        level = 1 - _LOSS_PER_POUR * max(number - _LAST_STEADY, 0)
        level = _CONCEDED_LEVEL if number == _CONCEDED else 1 if number == _CURING else level
        fibres += _samples(pour, pour, samples, level, random)
        if number == _FAILING:
            files |= _failing(pour, day)
        if number in (_FAILING, _CURING):
            continue
        name = f"control-{min((number - 1) // _POURS_IN_A_BATCH + 1, _BATCHES)}"
        files[f"{name}/batch.toml"] = _BATCH.format(name=name, purpose="production")
        rows = "".join(_typed(f"{pour}-B{n + 1}", pour, level, random) for n in range(beams))
        files[f"{name}/specimens.csv"] = files.get(f"{name}/specimens.csv", _TYPED) + rows
    log += f"P{_CURING + 1},{as_of + _PLANNED_IN},87,planned\n"
    files["dispositions.csv"] = (
        "pour,action,by,date,reason\n"
        f"P{_CONCEDED},concession,Designer (simulated),{as_of},The beams reach the class and the rings lie in rock\n"
    )
    return {name: text.encode() for name, text in (files | {"pours.csv": log, "fibres.csv": fibres}).items()}


def _typed(beam: str, pour: str, level: float, random: np.random.Generator) -> str:
    f_R1 = level * random.normal(5.0, 0.35)
    f_R3 = f_R1 * random.normal(1.04, 0.04)
    strengths = (random.normal(5.8, 0.25), f_R1, 1.03 * max(f_R1, f_R3), f_R3, 0.9 * f_R3)
    return f"{beam},{pour},{','.join(f'{each:.2f}' for each in strengths)}\n"


def _samples(prefix: str, pour: str, count: int, level: float, random: np.random.Generator) -> str:
    masses = 8 * level * random.normal(_DOSAGE_KG_M3, 1.5, count)
    return "".join(f"{prefix}-F{n + 1},{pour},{n // 3 + 1},{mass:.0f},8\n" for n, mass in enumerate(masses))


def _failing(pour: str, day: date) -> dict[str, str]:
    name = f"control-{pour}"
    dates = f"\n[test]\ncast = {day}\nnotched = {day + timedelta(22)}\ntested = {day + timedelta(28)}\n"
    files = {f"{name}/batch.toml": _BATCH.format(name=name, purpose="production") + dates}
    sheet = "specimen,pour,file,width_mm,hsp_mm,span_mm\n"
    for number, (size, beam) in enumerate(beams_through(5.8, (5.2, 4.1), (5.4, 2.2), 5), 1):
        files[f"{name}/{pour}-B{number}.csv"] = as_csv(simulate(beam, 500 + number)).decode()
        sheet += f"{pour}-B{number},{pour},{pour}-B{number}.csv,{size.width_mm},{size.hsp_mm},500\n"
    return files | {f"{name}/specimens.csv": sheet}
