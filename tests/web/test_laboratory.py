"""The laboratory's settings, its machines, its photos and its lists, as a browser without scripts has them."""

import io
import re
import stat
import tomllib

import pytest
from PIL import Image

from beams import GEOMETRY, export
from certificates import PASSWORD, certificate
from fibrelab.web.tokens import add_token
from stored_batches import evaluation

SIZES = {
    f"beam-0-{name}": size for name, size in (("width_mm", "150"), ("hsp_mm", "125"), ("span_mm", "500"))
}
CHOSEN = {"column:b": "load", "column:c": "cmod", "channels.load_unit": "kN", "channels.cmod_unit": "mm"}


def set_up(client, typed=None, files=None):
    sha256 = re.search(r'name="sha256" value="(\w+)"', client.get("/laboratory").text)[1]
    given = {"sha256": sha256, "laboratory.name": "Example Laboratory", "report.classes": ["ss674"]}
    return client.post("/laboratory", data=given | (typed or {}), files=files)


def headed(headings, seed=1):
    return headings.encode() + b"\n" + export(seed).split(b"\n", 2)[2]


def listed(client, path="/", **query):
    return re.findall(r'<th scope="row"[^>]*><a [^>]*>([^<]*)', client.get(path, params=query).text)


def test_setting_up_keeps_what_the_form_does_not_know(client, tmp_path):
    path = tmp_path / "lab.toml"
    path.write_text(before := '# Ours\nregistry = "registry.db"\n[test]\ncuring = "Water"\n')
    path.chmod(0o640)
    files = {"certificate": ("our.pfx", certificate())}
    assert (
        set_up(client, {"password": PASSWORD, "approvers.name": "A", "approvers.role": ""}, files).status_code
        == 303
    )
    written = tomllib.loads(path.read_text())
    assert (written["registry"], written["test"], written["report"]) == (
        "registry.db",
        {"curing": "Water"},
        {"classes": ["ss674"]},
    )
    assert written["laboratory"]["approvers"] == [{"name": "A"}]
    assert (tmp_path / "lab.toml.old").read_text() == before
    modes = [
        stat.S_IMODE(each.stat().st_mode) for each in (path, tmp_path / written["laboratory"]["certificate"])
    ]
    assert modes == [0o640, 0o600]


@pytest.mark.parametrize(
    ("typed", "files", "status", "code"),
    [
        ({"laboratory.name": " "}, None, 422, "value-missing"),
        ({"uncertainty.load_percent": "much"}, None, 422, "settings-invalid"),
        ({"sha256": "of an earlier file"}, None, 409, "revision-conflict"),
        ({}, {"logo": ("logo.png", b"no picture")}, 422, "value-invalid"),
        ({}, {"certificate": ("our.p12", b"no certificate")}, 422, "certificate-locked"),
    ],
)
def test_a_refused_set_up_writes_nothing(client, tmp_path, refused, typed, files, status, code):
    refused(set_up(client, typed, files), status, code)
    assert list(tmp_path.rglob("lab*.*")) == []


def test_with_tokens_nobody_makes_themselves_a_signatory(serve, tmp_path, refused):
    (tmp_path / "lab.toml").write_text('[laboratory]\nsignatories = ["Manager"]\n')
    secrets = {
        name: add_token(tmp_path / "tokens.json", name, writes=name != "Client")[1]
        for name in ("Manager", "Technician", "Client")
    }
    client, typed = serve(), {"signatories.name": "Technician", "signatories.role": ""}
    client.headers["Authorization"] = f"Bearer {secrets['Technician']}"
    refused(set_up(client, typed), 422, "not-a-signatory")
    client.headers["Authorization"] = f"Bearer {secrets['Client']}"
    assert "not an issued report" in client.post("/verify", files={"file": ("a.pdf", b"%PDF")}).text
    client.headers["Authorization"] = f"Bearer {secrets['Manager']}"
    assert set_up(client, typed).status_code == 303


def test_a_batch_from_before_the_set_up_is_issued_only_with_the_laboratorys_name(client, upload, refused):
    upload(client, {"batch.toml": f'id = "B"\n{GEOMETRY}', "B1.csv": export(1)})
    refused(client.post("/batch/issue?id=B&revision=1", data={"by": "A"}), 422, "laboratory-missing")
    set_up(client)
    assert "as a new revision" in client.get("/batch/issue?id=B&revision=1").text
    client.post("/batch/laboratory?id=B&revision=1")
    assert "as a new revision" not in client.get("/batch/issue?id=B&revision=2").text
    assert client.post("/batch/issue?id=B&revision=2", data={"by": "A"}).status_code == 303
    assert [each.stored_by for each in client.site.registry.revisions("B")] == ["the API", "the page"]


@pytest.fixture
def known(form):
    """A machine whose headings tell the reader nothing."""
    filled = form().post(files={"B1.csv": headed("a,b,c")}).post(CHOSEN)
    assert filled.save({"id": "first", "mix.id": "M"} | SIZES).answer.status_code == 303


def test_a_machine_is_known_by_its_headings_alone(known, form, client):
    assert form().post(files={"B2.csv": headed("a,b,c", 2)}).values["column:b"] == "load"
    assert not form().post(files={"B2.csv": headed("a,c,b", 2)}).values["column:b"]
    key = re.search(r"/laboratory/forget\?machine=\w+", client.get("/laboratory").text)[0]
    client.post(key)
    assert not form().post(files={"B2.csv": headed("a,b,c", 2)}).values["column:b"]


def test_a_machines_columns_are_not_taken_for_another_export_in_the_same_batch(known, form):
    mixed = form().post(files={"B2.csv": headed("a,b,c", 2)}).post(files={"B3.csv": headed("x,y,z", 3)})
    assert (mixed.values["channels.load_unit"], "machine" in mixed.values) == ("", False)
    assert "chosen for exports with other headings" in mixed.text


def test_a_new_batch_like_another_has_none_of_its_dates_sizes_or_columns(client, upload, form):
    settings = 'id = "B"\n[mix]\nid = "M"\nfibre = "Hook"\n[test]\ncuring = "Water"\ntested = 2026-03-30\n'
    upload(client, {"batch.toml": f'{settings}[channels]\nload_unit = "kN"\n{GEOMETRY}', "B1.csv": export(1)})
    given = {name: text for name, text in form(like="B").values.items() if text}
    assert given == {
        "mix.id": "M",
        "mix.fibre": "Hook",
        "test.curing": "Water",
        "geometry.span_mm": "500",
    } | {"purpose": "initial", "kind": "notched", "remember": "yes"}


def test_photos_dates_and_counts_outlast_an_edit(client, upload, form):
    Image.new("RGB", (40, 30)).save(photo := io.BytesIO(), "JPEG")
    sheet = "specimen,cast,tested,fibre_count,photo\nB1,2026-03-02,2026-03-30,75,IMG 1.jpg\nB10,,,,\n"
    files = {
        "B1.csv": export(1),
        "B10.csv": export(2),
        "IMG 1.jpg": photo.getvalue(),
        "b10 crack.JPG": photo.getvalue(),
    }
    upload(client, files | {"batch.toml": f'id = "B"\n{GEOMETRY}', "specimens.csv": sheet})
    form("/batch/edit", id="B").save({"test.curing": "Water"})
    first, second = client.site.registry.results("B", 2).specimens
    assert (first.age_days, first.fibre_count, first.photos, second.photos) == (
        28,
        75,
        ("IMG 1.jpg",),
        ("b10 crack.JPG",),
    )
    shown = client.get("/batch/photo", params={"id": "B", "revision": 2, "name": "IMG 1.jpg"})
    assert Image.open(io.BytesIO(shown.content)).size == (40, 30)
    assert client.get("/batch/photo", params={"id": "B", "revision": 2, "name": "B1.csv"}).status_code == 404


def test_batches_and_reports_are_found_by_customer_project_mix_date_and_state(client):
    registry = client.site.registry
    for name, mix, customer, day in (
        ("A", "M", "Łódź Metro", "03-30"),
        ("B", "M", "Floors", "04-30"),
        ("C", "N", "Floors", "05-30"),
    ):
        about = {
            "customer": {"name": customer, "project": f"Line {name}", "order": "x" * 7000 * (name == "C")}
        }
        registry.store(evaluation(name, mix, test={"tested": f"2026-{day}"}, **about))
    first, second, third = (
        registry.store_report(name, by="S", render=lambda _: {"report.pdf": b"%PDF"}, changes=why).number
        for name, why in (("A", None), ("A", "A misprint"), ("C", None))
    )
    assert listed(client) == ["C", "B", "A"]
    assert listed(client, search="ŁÓDŹ line") == listed(client, search=second) == ["A"]
    assert listed(client, customer="Floors", mix="M") == listed(client, state="not issued") == ["B"]
    assert listed(client, project="Line C") == listed(client, start="2026-05-01", end="") == ["C"]
    assert listed(client, start="2026-03-30", end="2026-04-30") == ["B", "A"]
    assert listed(client, "/reports", state="replaced") == [first]
    assert listed(client, "/reports", state="in force", mix="M") == [second]
    assert listed(client, "/reports", customer="Floors") == [third]
    assert listed(client, "/reports", end="2020-01-01") == []


def test_replaced_drafts_are_folded_away(client):
    for strongest in (6.0, 6.1):
        client.site.registry.store(evaluation(f_R1=(5.0, 5.5, strongest)))
    for path, names in (("/materials", ("M@1", "M@2")), ("/material?mix=M", ("Version 1", "Version 2"))):
        shown, _, folded = client.get(path).text.partition("Drafts that a later revision replaced (1)")
        assert (f">{names[0]}<" in folded, f">{names[0]}<" in shown, f">{names[1]}<" in shown) == (
            True,
            False,
            True,
        )


def test_batches_are_pooled_and_compared(client, upload, example, refused):
    for name, seeds in (("A", (1, 2)), ("B", (3, 4))):
        files = {f"{name}{seed}.csv": export(seed) for seed in seeds}
        upload(client, files | {"batch.toml": f'id = "{name}"\n[mix]\nid = "M"\n{GEOMETRY}'})
    assert client.post("/pool", data={"batch": ["A", "B"]}).headers["Location"] == "/material?mix=M&version=3"
    pooled = client.site.registry.material("M@3")
    assert (pooled.statistics["f_R1"].n, pooled.history[0].by) == (4, "the page")
    assert "The mean curve and the band" in client.get("/compare?batch=A&compare=M@3").text
    upload(client, example("third-point"))
    refused(client.get("/compare?batch=A&batch=third-point"), 422, "value-invalid")
    refused(client.get("/compare?batch=A"), 422, "value-invalid")
    refused(client.post("/pool", data={"batch": ["A"]}), 422, "pool-refused")


def without(filled, name):
    return filled.post({"remove": name})


def test_a_machine_is_not_taken_for_an_export_that_states_other_units(form):
    filled = form().post(files={"B1.csv": headed("a,b,c\ns,kN,mm")}).post(CHOSEN)
    filled.save({"id": "first", "mix.id": "M"} | SIZES)
    assert form().post(files={"B2.csv": headed("a,b,c\ns,kN,mm", 2)}).values["channels.load_unit"] == "kN"
    assert form().post(files={"B2.csv": headed("a,b,c\ns,kip,mm", 2)}).values["channels.load_unit"] == ""


def test_a_choice_of_columns_ends_with_the_exports_that_it_was_made_for(known, form, client):
    other = {"B2.csv": headed("c,b,a", 2)}
    by_hand = form().post(files={"B1.csv": headed("b,a,c")}).post(CHOSEN)
    for filled in (by_hand, form("/batch/edit", id="first")):
        beside = filled.post(files=other)
        assert (beside.values["channels.load_unit"], beside.mistaken) == ("kN", {"files"})
        for instead in (without(filled, "B1.csv").post(files=other), without(beside, "B1.csv")):
            assert (instead.values["channels.load_unit"], instead.values["column:b"]) == ("", "")
            assert "no load channel" in instead.text


def test_a_column_that_is_corrected_in_its_batch_is_corrected_for_the_machine(form):
    rows = headed("a,b,c").splitlines()[1:]
    files = {"B1.csv": b"\n".join([b"a,b,c,d", *(row + b"," + row.rpartition(b",")[2] for row in rows)])}
    form().post(files=files).post(CHOSEN).save({"id": "first", "mix.id": "M"} | SIZES)
    form("/batch/edit", id="first").save({"column:d": "cmod"})
    later = form().post(files=files).values
    assert (later["column:c"], later["column:d"]) == ("", "cmod")


def test_the_machines_name_goes_with_its_exports(form):
    for name, headings in (("Frame 1", "a,b,c"), ("Frame 2", "t,b,c")):
        filled = form().post(files={"B1.csv": headed(headings)}).post(CHOSEN)
        filled.save({"id": name, "mix.id": "M", "test.machine": name} | SIZES)
    like = form(like="Frame 1")
    second = like.post(files={"B1.csv": headed("t,b,c")})
    assert second.values["test.machine"] == "Frame 2"
    assert without(second, "B1.csv").values["test.machine"] == ""
    assert like.post(files={"B1.csv": headed("x,y,z")}).values["test.machine"] == ""


def test_a_dropped_batch_toml_holds_over_what_an_earlier_batch_filled_in(known, client, upload, form):
    mix = (
        '[mix]\nid = "M"\nfibre = "Hook"\nfibre_dosage_kg_m3 = 40\n[specification]\nspecified_class = "3c"\n'
    )
    upload(
        client, {"batch.toml": f'id = "B"\n{mix}[test]\ncuring = "Water"\n{GEOMETRY}', "B1.csv": export(1)}
    )
    own = '[mix]\nid = "N"\nfibre_dosage_kg_m3 = 25\n[channels]\nload = "b"\nload_unit = "kip"\ncmod = "c"\n'
    filled = form(like="B").post(files={"B2.csv": headed("a,b,c", 2)}).post(files={"batch.toml": own})
    wanted = {"mix.id": "N", "mix.fibre_dosage_kg_m3": "25", "mix.fibre": "", "test.curing": "Water"}
    wanted |= {"specification.specified_class": "", "channels.load_unit": "kip", "channels.cmod_unit": ""}
    assert {name: filled.values[name] for name in wanted} == wanted
    assert "Changed by batch.toml: Unit of load, Unit of CMOD, Mix id" in filled.text


def test_a_photo_of_several_beams_stays_with_each(client, upload, form):
    Image.new("RGB", (40, 30)).save(photo := io.BytesIO(), "JPEG")
    files = {f"B{n}.csv": export(n) for n in (1, 2, 3)} | {"faces.jpg": photo.getvalue()}
    sheet = "specimen,photo\nB1,faces.jpg\nB2,\nB3,faces.jpg\n"
    upload(client, files | {"batch.toml": f'id = "B"\n{GEOMETRY}', "specimens.csv": sheet})
    form("/batch/edit", id="B").save({"test.curing": "Water"})
    photos = [each.photos for each in client.site.registry.results("B", 2).specimens]
    assert photos == [("faces.jpg",), (), ("faces.jpg",)]


def test_a_picture_among_the_uploads_does_not_become_the_laboratorys_logo(client, upload, form, tmp_path):
    (tmp_path / "lab.toml").write_text('[laboratory]\nname = "Ours"\nlogo = "logo.png"\n')
    Image.new("RGB", (40, 30), "navy").save(ours := tmp_path / "logo.png")
    Image.new("RGB", (40, 30), "red").save(theirs := io.BytesIO(), "PNG")
    files = {"batch.toml": f'id = "B"\n{GEOMETRY}', "B1.csv": export(1), "logo.png": theirs.getvalue()}
    upload(client, files)
    upload(client, files | {"lab.toml": '[laboratory]\nname = "Theirs"\nlogo = "logo.png"\n'})
    without(form("/batch/edit", id="B"), "lab.toml").save()
    logos = [client.site.registry.source("B", each).files["laboratory-logo/logo.png"] for each in (1, 2, 3)]
    assert logos == [ours.read_bytes(), theirs.getvalue(), ours.read_bytes()]


def test_a_comparison_says_what_sets_its_series_apart(client, upload):
    young = "[test]\ncast = 2026-03-02\ntested = 2026-03-09\n"
    for name, settings in (("A", young), ("B", f'{GEOMETRY}[evaluation]\nannex_l_method = "lognormal-75"')):
        files = {f"B{seed}.csv": export(seed) for seed in (1, 2, 3)}
        upload(client, files | {"batch.toml": f'id = "{name}"\n{settings}'})
    _, first, second = client.get("/compare?batch=A&batch=B").text.split('<th scope="row">')
    assert [("7 days" in each, "geometry assumed" in each) for each in (first, second)] == [
        (True, True),
        (False, False),
    ]
    assert "follow different rules" in second


def test_the_first_visit_asks_even_where_a_lab_toml_names_the_registry(client, tmp_path):
    (tmp_path / "lab.toml").write_text('registry = "registry.db"\n')
    assert "Name of the laboratory" in client.get("/").text


def test_a_number_that_no_row_or_column_has_is_no_fault_of_the_server(client):
    assert (
        client.post("/enter", data={"remove-beam": "9" * 5000, f"column:{'9' * 5000}": "load"}).status_code
        == 200
    )


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        (
            ("fibre_dosage_kg_m3 = 30", "fibre_dosage_kg_m3 = 40"),
            "the dosage is 40 kg/m³ in B and 30 kg/m³ in A",
        ),
        (("", '[evaluation]\nmethod = "rilem-2000"'), "A by the rule of SS 674; B by the rule of RILEM"),
        (("", '[evaluation]\nmc2010_method = "rilem-2000"'), "(but the rule of RILEM TC 162-TDF for MC2010)"),
        (
            [f'[evaluation]\nmethod = "en1990-known"\nknown_cov = {each}' for each in (0.15, 0.2)],
            "give each the same Known coefficient of variation",
        ),
    ],
)
def test_a_refused_pool_names_controls_and_no_keys(client, upload, settings, said):
    for name, seeds, own in zip("AB", ((1, 2), (3, 4)), settings, strict=True):
        files = {f"{name}{seed}.csv": export(seed) for seed in seeds}
        upload(client, files | {"batch.toml": f'id = "{name}"\n[mix]\nid = "M"\n{own}\n{GEOMETRY}'})
    message = client.post("/pool", data={"batch": ["A", "B"]}).json()["findings"][0]["message"]
    assert said in message
    assert "Edit batch" in message
    assert not re.search(r"_|\[|--|\.toml", message)
