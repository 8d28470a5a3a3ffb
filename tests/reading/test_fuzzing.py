"""Seeded damage to every kind of input. FIBRELAB_FUZZ_RUNS sets a longer run."""

import os
import random

import pytest

from beams import GEOMETRY
from fibrelab.evaluation.batch import evaluate
from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError
from layouts import HEADER, ROWS, body, xlsx

FEW = ROWS[:90] + ROWS[90::12]
TOA5 = '"TOA5","1","CR6","1"\n"TIMESTAMP","RECORD","Load","CMOD"\n"TS","RN","kN","mm"\n"","","Smp","Smp"\n'
LVM = [
    (
        "Samples\t60\t60\nY_Unit_Label\tkN\tmm\nX0\t0\t0\nDelta_X\t0.2\t0.2\nX_Value\tLoad\tCMOD\tComment\n",
        "\t{f:.3f}\t{c:.4f}",
    ),
    (
        "Samples\t60\t\t60\nY_Unit_Label\tkN\t\tmm\nX_Value\tLoad\tX_Value\tCMOD\tComment\n",
        "{t:.1f}\t{f:.3f}\t{t:.1f}\t{c:.4f}",
    ),
]
SAMPLES = [
    ("B1.csv", (HEADER + body(rows=FEW)).encode()),
    ("B1.csv", (HEADER + body(rows=FEW) + HEADER + body(rows=FEW)).encode()),
    (
        "B1.csv",
        ("Zeit;Kraft;CMOD\ns;kN;mm\n" + body('10:00:0{t:.1f};"{f:.3f}";{c:.4E};', FEW))
        .replace(".", ",")
        .encode("utf-16"),
    ),
    ("B1.csv", ("A,,B,\nLoad,CMOD,Load,CMOD\n" + body("{f:.3f},{c:.4f},{n:.1f},{um:.1f}", FEW)).encode()),
    ("B1.csv", ("Load/kN CMOD/mm Deflection/mm\n" + body("{f:.3f} {c:.4f} {c:.4f}", FEW)).encode()),
    ("B1.csv", ("<table><tr><td>Load (kN)<td>CMOD (mm)" + body("<tr><td>{f:.2f}<td>{c:.4f}", FEW)).encode()),
    ("B1.csv", xlsx(B1=[("Time (s)", "Load (kN)", "CMOD (mm)"), *FEW])),
    (
        "B1.csv",
        (
            "Load,CMOD\n" + body("{n:.1f} N,{c:.4f} mm", FEW[:50]) + body("{f:.3f} kN,{c:.4f} mm", FEW[50:])
        ).encode(),
    ),
    ("B1.csv", (HEADER + body("{t:.1f},{f:.3f},\n{t:.1f},,{c:.4f}", FEW) + "0,0,0\n" * 30).encode()),
    ("B1.csv", (TOA5 + body('"2026-03-30 10:00:00",{i},{f:.3f},{c:.4f}', FEW)).encode()),
    *(
        (
            "B1.csv",
            "".join(header + body(row, FEW[start : start + 60]) for start in range(0, len(FEW), 60)).encode(),
        )
        for header, row in LVM
    ),
    ("specimens.csv", b"specimen,file,width_mm,hsp_mm,exclude,f_R1_MPa\nA,B1.csv,150,125,,\nB,,,,no,3.5\n"),
    (
        "batch.toml",
        (
            GEOMETRY + '[test]\ncast = 2026-03-02\n[channels]\nload = [2]\ncmod = "CMOD"\n[mix]\nid = "M"'
        ).encode(),
    ),
]
SINGULAR_FITS = (948, 2000, 2442)
"""Seeds that leave no reading on one side of the first crack."""
PIECES = [
    *(bytes([each]) for each in b'\x00\n\r\t ,;."-e0:[=<\xff'),
    b"1e308",
    b"nan",
    b"9" * 30,
    b"\n\n",
    b"Load",
    b"1e-320",
]


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 5, 30])):
        at, size = (
            rng.choice([rng.randrange(len(data) + 1), rng.randrange(60)]),
            rng.choice([0, 1, 3, 40, 2000]),
        )
        match rng.randrange(5):
            case 0:
                del data[at : at + size]
            case 1:
                data[at:at] = data[rng.randrange(len(data) + 1) :][:size]
            case 2:
                data = data.replace(rng.choice(PIECES), rng.choice(PIECES), rng.choice([3, 300]))
            case _:
                data[at : at + min(size, 1)] = rng.choice(PIECES)
    return bytes(data)


@pytest.mark.parametrize("sample", range(len(SAMPLES)))
def test_damaged_input_ends_in_results_or_a_refusal(sample):
    name, data = SAMPLES[sample]
    for seed in (*SINGULAR_FITS, *range(int(os.environ.get("FIBRELAB_FUZZ_RUNS", "150")))):
        files = {"B1.csv": SAMPLES[0][1], name: damaged(data, random.Random(seed))}
        try:
            said = evaluate(Source("fuzzed", files)).results.model_dump_json()
        except FibrelabError as refusal:
            said = repr(refusal.findings)
        assert "internal-error" not in said, (seed, said[said.find("internal-error") :][:200])
