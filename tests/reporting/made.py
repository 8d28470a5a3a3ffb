"""Evaluations with known values, and ways to read a report as its reader would."""

import html
import io
import re
from datetime import UTC, date, datetime

import numpy as np
from pypdf import PdfReader

from fibrelab.codes.specified import parse_class
from fibrelab.evaluation.series import summarise
from fibrelab.model.batch import Source
from fibrelab.model.geometry import Geometry
from fibrelab.model.issue import ReportIssue
from fibrelab.model.record import Curve
from fibrelab.model.results import (
    STRENGTHS,
    BatchDetails,
    CrackPoint,
    Evaluation,
    FirstCrack,
    RawFile,
    Results,
    SpecimenResult,
)
from fibrelab.reporting.outputs import render

MPA_PER_KN = 0.32
"""Of the nominal beam: 3 x 1000 x 500 / (2 x 150 x 125^2)."""

ISSUE = ReportIssue(
    number="TR-2026-0007",
    batch_id="2026-041",
    revision=2,
    issued_by="Signatory A",
    issued_at=datetime(2026, 4, 1, 9, 30, tzinfo=UTC),
)

SUPPLIED = {
    "mix": {
        "id": "C40-SF45",
        "description": "Segment mix",
        "concrete_class": "C40/50",
        "fibre": "Hooked 60/0.75",
        "fibre_type": "steel",
        "fibre_dosage_kg_m3": 45,
        "fibre_length_mm": 60,
        "aggregate_size_mm": 16,
    },
    "test": {
        "cast": date(2026, 3, 2),
        "received": date(2026, 3, 4),
        "notched": date(2026, 3, 24),
        "tested": date(2026, 3, 30),
        "sampling": "At the mixer, by the customer",
        "curing": "In water at 20 °C",
        "moisture": "Surface moist",
        "machine": "Frame 2",
        "operator": "Technician B",
        "departures": "Notched with a dry saw",
        "fibre_distribution": "Even over the crack face",
    },
    "laboratory": {
        "name": "Example Laboratory",
        "address": "1 Test Road\nExampleton",
        "contact": "lab@example.org",
        "signatories": [{"name": "Signatory A", "role": "Laboratory manager"}],
    },
    "customer": {
        "name": "Example Tunnels",
        "address": "2 Client Street",
        "project": "Line 9",
        "order": "PO-77",
    },
    "specification": {"specified_class": "R14/R34"},
    "uncertainty": {"load_percent": 0.5, "dimension_mm": 0.1, "span_mm": 0.5, "cmod_mm": 0.002},
}


def beam(name, f_R, **fields):
    """A nominal beam with an LOP of 4.8 MPa, f_R1 = f_R, and a straight fall to f_R4 = 0.7 f_R."""
    stresses = dict(zip(STRENGTHS, (4.8, f_R, 0.9 * f_R, 0.8 * f_R, 0.7 * f_R), strict=True))
    cracks = {
        each: CrackPoint(load_kN=load, cmod_mm=at, deflection_mm=None, stress_MPa=load * MPA_PER_KN)
        for each, load, at in (("r2", 11.25, 0.012), ("slope", 12.5, 0.0187), ("peak", 15.0, 0.032))
    }
    known = {
        "id": name,
        "file": f"{name}.csv",
        "geometry": Geometry(depth_mm=150.3, notch_width_mm=4.2, gauge_offset_mm=2.5),
        "read_from": "cmod",
        **{f"{key}_MPa": value for key, value in stresses.items()},
        **{f"F{key[1:]}_kN": value / MPA_PER_KN for key, value in stresses.items()},
        "lop_at_mm": 0.032,
        "first_crack": FirstCrack(**cracks),
        "initial_rate_mm_min": 0.051,
        "final_rate_mm_min": 0.203,
        "energy_J": 41.7,
        "f_eq2_MPa": 0.97 * f_R,
        "f_eq3_MPa": 0.87 * f_R,
        "toughness_from": "cmod",
        "expanded_uncertainty_MPa": dict.fromkeys(STRENGTHS, 0.061),
    }
    return SpecimenResult(**known | fields)


def unnotched_beam(name, f_max):
    """150 x 150 mm over 450 mm, so 7.5 kN for each MPa."""
    return SpecimenResult(
        id=name,
        geometry=Geometry(hsp_mm=150, span_mm=450),
        read_from="deflection",
        first_crack=FirstCrack(r2=CrackPoint(load_kN=30, cmod_mm=None, deflection_mm=0.04, stress_MPa=4)),
        F_max_kN=7.5 * f_max,
        f_max_MPa=f_max,
        f_cr_MPa=4,
        f_e3_MPa=0.62 * f_max,
        R_e3_percent=62,
        I5=4.3,
        I10=8.1,
        I20=15.2,
        E_GPa=31.4,
        energy_J=70,
    )


def curve_of(specimen, end=4.2):
    x = np.concatenate([np.arange(0, 0.1, 0.0002), np.arange(0.1, end, 0.004)])
    if specimen.F_max_kN:
        peak = specimen.F_max_kN
        return Curve(
            1000 * np.interp(x, (0, 0.04, 0.06, 0.3, 4), (0, 30, peak, 0.7 * peak, 0.5 * peak)),
            x,
            "deflection",
        )
    at = (0, 0.012, 0.0187, 0.032, 0.1, 0.5, 4.5)
    loads = (0, 11.25, 12.5, 15, 13, specimen.F_R1_kN, 0.6 * specimen.F_R1_kN)
    return Curve(1000 * np.interp(x, at, loads), x, "cmod")


def evaluation(beams=None, *, findings=(), files=None, curves=None, **settings):
    """By default f_R1 is 5, 5.5 and 6 MPa: f_R1k = 5.5 - 1.89 x 0.5 = 4.555 and f_R3k = 3.644."""
    if beams is None:
        beams = [beam(f"B{n}", value) for n, value in enumerate((5.0, 5.5, 6.0), start=1)]
    source = Source("2026-041", {each.file: each.id.encode() for each in beams if each.file} | (files or {}))
    listing = [
        RawFile(name=name, sha256=digest, size_bytes=len(source.files[name]))
        for name, digest in source.file_hashes.items()
    ]
    batch = BatchDetails(
        **{"id": "2026-041", "mix": {"id": "M"}} | settings, files=listing, input_sha256=source.sha256
    )
    specified = batch.specification.specified_class
    summary = summarise(beams, batch.mix, batch.evaluation, batch.kind, specified and parse_class(specified))
    results = Results(
        program_version="0.9.7",
        batch=batch,
        method=batch.evaluation.method,
        complete=all(each.status != "failed" for each in beams),
        provisional=summary.provisional,
        specimens=beams,
        statistics=summary.statistics,
        other_statistics=summary.other_statistics,
        classes=summary.classes,
        conformity=summary.conformity,
        findings=(*summary.findings, *findings),
    )
    if curves is None:
        curves = {each.id: curve_of(each) for each in beams if each.read_from in ("cmod", "deflection")}
    return Evaluation(results, curves, source)


def squeezed(text):
    """Without white space, which lines, cells and subscripts break up at will."""
    return re.sub(r"\s", "", text)


def pdf_pages(pdf):
    return [squeezed(page.extract_text()) for page in PdfReader(io.BytesIO(pdf)).pages]


def html_text(page):
    body = page.decode().partition("<body>")[2]
    return squeezed(html.unescape(re.sub(r"<[^>]*>", "", body)))


def report_text(made, issue=None):
    """The words of a report, without the time that its plots take."""
    bare = Evaluation(made.results, {}, made.source)
    return html_text(render(bare, ["html"], issue)["report.html"])


def missing(text, *phrases):
    return [phrase for phrase in phrases if squeezed(phrase) not in text]
