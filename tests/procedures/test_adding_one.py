"""A third procedure is one package and one line, and then has results, reports and a place in the registry."""

import re
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest
from pytest import approx

import fibrelab
from beams import write_batch
from fibrelab import procedures
from fibrelab.procedures.procedure import Quantity, Values, ValueTable
from reporting.made import html_text, missing


class PeakValues(Values):
    f_peak_MPa: float


def evaluate(curve, beam, settings):
    return PeakValues(f_peak_MPa=curve.load.max() / (beam.width_mm * beam.hsp_mm)), []


@pytest.fixture(autouse=True)
def _entered(monkeypatch):
    notched = procedures.procedure_of("notched")
    table = ValueTable("Mean stress on the ligament", (Quantity("f_peak_MPa", "f_peak", "MPa", 2),))
    plot = replace(
        notched.shown.plot, read_points=lambda beam, curve: {"f_peak": (0, 0)}, fixed_points_mm=lambda _: {}
    )
    shown = replace(
        notched.shown, title="A made-up test", results=table, toughness=ValueTable("", ()), plot=plot
    )
    own = {"strengths": {"f_peak": "Peak"}, "further_strengths": (), "other_values": (), "classified": False}
    package = SimpleNamespace(PROCEDURE=replace(notched, evaluate=evaluate, shown=shown, **own))
    monkeypatch.setitem(sys.modules, "fibrelab.procedures.made_up", package)
    monkeypatch.setitem(procedures.PACKAGES, "made-up", "made_up")


def test_it_runs_from_the_folder_to_the_issued_report(cli):
    settings = 'kind = "made-up"\n[geometry]\nwidth_mm = 160\nhsp_mm = 100\nspan_mm = 400\n'
    assert cli("run", write_batch(Path("batch"), settings=settings)).status == 0
    with fibrelab.Registry() as registry:
        assert registry.results("batch").statistics["f_peak"].mean_MPa == approx(16e3 / 16e3, abs=0.005)
        number = fibrelab.issue_report(registry, "batch", by="Manager").number
        text = html_text(registry.report_file(number, "report.html"))
    assert missing(text, "A made-up test", "Mean stress on the ligament", "B1 1.00") == []


def test_nothing_outside_the_procedures_compares_the_kind():
    package = Path(fibrelab.__file__).parent
    compared = re.compile(r'(==|!=|in \(?)\s*"(notched|third-point)"')
    files = (*package.rglob("*.py"), *package.rglob("*.html"))
    assert [path.name for path in files if compared.search(path.read_text(encoding="utf-8"))] == []
