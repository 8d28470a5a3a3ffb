"""Settling a doubt beside the curve. The beams are simulated, with F_R3 = 9 kN, which is 2.88 MPa."""

import gzip
import html
import re

import numpy as np
import pytest
from pytest import approx

from beams import GEOMETRY, export, readings
from fibrelab.examples.simulation import Readings, as_csv
from fibrelab.web import jobs
from reporting.made import html_text, missing

THIS = {"id": "batch"}


def untared(seed):
    """The load cell reads 3 kN before contact, and after the unloading."""
    time, load, cmod = readings(seed=seed)
    rows = [(-9 + n, 0, 0) for n in range(8)] + list(zip(time, load, cmod, strict=True))
    rows += [(time[-1] + n, max(load[-1] - n, 0), cmod[-1] - 0.01 * min(n, 6)) for n in range(1, 30)]
    time, load, cmod = np.array(rows).T
    return as_csv(Readings(time + 9, 1e3 * (load + 3), cmod))


@pytest.fixture
def batch(named, client, upload):
    files = {"batch.toml": f'id = "batch"\n{GEOMETRY}', "B1.csv": export(1), "B2.csv": untared(2)}
    assert upload(client, files | {"B3.csv": untared(3)}).json()["results"]["provisional"]

    def post(step, beam=None, **typed):
        query = THIS | {"revision": client.site.latest_revision("batch")} | ({"beam": beam} if beam else {})
        return client.post(f"/batch/{step}", params=query, data=typed)

    return post


def results(client):
    return client.site.registry.results("batch")


def test_the_offered_figure_corrects_the_beam_and_the_report_states_it(client, batch):
    page = client.get("/batch", params=THIS).text
    assert "No report is issued on provisional results" in page
    assert "in the sheet" not in page
    offered = re.findall(r'name="load_zero_kN" value="(.*?)"', page)
    assert [float(each or 0) for each in offered] == approx([0, 3, 3], abs=0.02)

    assert (
        batch("correct", "B2", load_zero_kN=offered[1].replace(".", ","), reason="<b>Not tared").status_code
        == 303
    )
    beam = results(client).specimens[1]
    assert (beam.f_R3_MPa, beam.uncorrected_MPa["f_R3"]) == approx((2.88, 3.84), abs=0.01)
    assert (beam.doubtful, results(client).provisional) == ((), True)
    assert (
        "Before correction"
        in client.site.workers.run(jobs.curves, client.site.location, "batch", 2, 0, 3).by_beam["B2"]
    )

    batch("accept", reason="A preload of 3 kN was held")
    assert [each.accepted for each in results(client).specimens] == [None, None, "A preload of 3 kN was held"]
    assert batch("issue", by="Manager").status_code == 303
    report = html_text(client.get("/api/v1/batches/batch/files/report.html").content)
    phrases = (
        "kN is subtracted",
        "f R3 from 3.84 MPa to 2.88 MPa",
        "<b>Not tared",
        "Accepted as read, despite",
    )
    assert missing(report, *phrases, "A preload of 3 kN was held") == []
    assert [words for words in ("rovisional", "load_zero_kN", "preload_kN") if words in report] == []
    assert client.site.registry.source("batch").files["B2.csv"] == untared(2)


def test_a_step_that_would_not_hold_makes_no_revision(client, batch, refused):
    refused(batch("accept", "B2", reason=""), 422, "value-missing")
    refused(batch("accept", "B2", reason="yes"), 422, "acceptance-refused")
    refused(batch("correct", "B2", reason="Not tared"), 422, "value-missing")
    assert "not a number" in refused(
        batch("correct", "B2", load_zero_kN="three", reason="Why"), 422, "correction-refused"
    )
    assert "its size" in refused(
        batch("correct", "B2", slip_at_mm="1", reason="Why"), 422, "correction-refused"
    )
    refused(batch("issue", by="Manager"), 409, "values-doubtful")
    assert client.site.latest_revision("batch") == 1


def test_an_acceptance_does_not_cover_a_later_correction_and_both_can_be_undone(client, batch):
    first = results(client).specimens[1]
    batch("accept", "B2", reason="Looked at")
    batch("correct", "B2", load_zero_kN="1", reason="A guess")
    beam = results(client).specimens[1]
    assert (beam.accepted, "f_R3" in beam.doubtful) == (None, True)
    batch("reopen", "B2")
    assert results(client).specimens[1] == first


def test_editing_keeps_a_settlement_until_its_record_is_replaced(client, batch, form):
    for beam in ("B2", "B3"):
        batch("correct", beam, load_zero_kN="3", reason="Not tared")
    form("/batch/edit", **THIS).post(files={"B3.csv": export(3)}).save()
    beams = results(client).specimens
    assert [each.correction_reason for each in beams] == [None, "Not tared", None]
    assert [each.f_R3_MPa for each in beams] == approx([2.88] * 3, abs=0.01)


def test_a_batch_of_an_earlier_release_is_marked_and_evaluated_again(serve, root, tmp_path):
    written = gzip.decompress((root / "tests/actions/data/written-by-1.0.0.db.gz").read_bytes())
    (tmp_path / "registry.db").write_bytes(written)
    client = serve()
    page = html.unescape(client.get("/batch?id=untared").text)
    assert ("Conforms" in page, "No verdict" in page, "Evaluate again" in page) == (False, True, True)
    assert client.get("/api/v1/batches/untared/files/results.json").json()["provisional"]
    assert client.get("/api/v1/batches/untared").json()["conformity"]["conforms"] is None
    assert "earlier release" in client.get("/").text
    assert client.get("/api/v1/materials/untared").json()["provisional"]
    assert "earlier release" in client.get("/material?mix=untared").text
    assert client.post("/batch/reevaluate?id=untared&revision=1").status_code == 303
    assert client.site.registry.results("untared", 2).specimens[0].doubtful


def test_an_acceptance_lapses_when_an_edit_changes_the_beams_values(client, batch, form):
    batch("accept", reason="A preload of 3 kN was held")
    form("/batch/edit", **THIS).save({"beam-1-hsp_mm": "105", "beam-2-specimen": "Third"})
    assert [bool(each.accepted) for each in results(client).specimens] == [False, False, True]
    assert results(client).provisional
