"""A laboratory's whole job in Chromium, from an empty registry and with no file written by hand."""

import io

from PIL import Image
from playwright.sync_api import expect
from pytest import approx

from beams import export
from browsing import downloaded, paste
from certificates import PASSWORD, certificate, is_validly_signed
from reporting.made import missing, pdf_pages

# As their author published them, in kN.
F_R3 = {"KS75A": 5.258, "KS75B": 4.565}


def upload(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def picture(name, size, colour):
    Image.new("RGB", size, colour).save(content := io.BytesIO(), "PNG")
    return upload(name, content.getvalue())


def fill(page, texts):
    for label, text in texts.items():
        page.get_by_label(label, exact=True).first.fill(text)


def save(page, batch_id):
    paste(page, "Width b of KS75A", "150\t125\t500\n150\t125\t500")
    page.get_by_role("button", name="Evaluate and save").click()
    expect(page.get_by_role("heading", level=1)).to_have_text(f"Batch {batch_id}")


def test_from_an_empty_registry_to_a_signed_report_and_a_second_batch(page, client, shared):
    exports = sorted((shared / "records" / "ks75").glob("*.ASC"))
    page.goto("/")
    expect(page.get_by_role("heading", level=1)).to_have_text("Set up your laboratory")
    fill(page, {"Name of the laboratory": "Example Laboratory", "Address": "1 Test Road"})
    fill(page, {"Name of a signatory": "Signatory A", "Role of a signatory": "Manager"})
    fill(page, {"Load (%)": "0,5", "CMOD (mm)": "0.002", "Width and depth (mm)": "0.1"})
    page.get_by_label("Logo").set_input_files(picture("logo.png", (300, 100), "navy"))
    page.get_by_label("Certificate (.p12").set_input_files(upload("our.pfx", certificate()))
    page.get_by_label("Its password").fill(PASSWORD)
    page.get_by_role("button", name="Save the laboratory").click()
    expect(page.get_by_role("alert")).to_contain_text("Span (mm) is missing")
    fill(page, {"Span (mm)": "0.5"})
    page.get_by_role("button", name="Save the laboratory").click()
    expect(page.get_by_text("No batches yet")).to_be_visible()

    page.get_by_role("link", name="New batch").click()
    page.locator("#files").set_input_files(exports)
    for column, role in {2: "Load", 3: "Load", 5: "CMOD", 6: "CMOD", 7: "CMOD", 8: "CMOD"}.items():
        page.get_by_label(f"Use column {column} as").select_option(label=role)
    page.get_by_label("Unit of load").select_option("kN")
    page.get_by_label("Unit of CMOD").select_option("mm")
    page.get_by_role("button", name="Apply").click()
    expect(page.get_by_role("img", name="Load against CMOD")).to_have_count(2)
    photos = [picture("KS75A crack.png", (400, 300), "grey"), picture("IMG_0007.png", (400, 300), "silver")]
    page.locator("#files").set_input_files([*photos, upload("order.pdf", b"%PDF\0")])
    expect(page.get_by_text("Not kept with the batch: order.pdf.")).to_be_visible()
    page.get_by_text("Customer, conditions and method").click()
    fill(page, {"Batch id": "first", "Mix id": "KS75", "Dosage (kg/m³)": "75", "Machine": "Frame 2"})
    fill(page, {"Customer": "Example Tunnels", "Customer's address": "2 Client Street"})
    fill(page, {"Fibres on the face of KS75A": "75", "Own test date of KS75B": "2015-11-25"})
    page.get_by_role("button", name="Evaluate and save").click()
    expect(page.get_by_text("Choose its beam, or remove it.")).to_be_visible()
    page.get_by_label("Beam on IMG_0007.png").select_option(label="KS75B")
    save(page, "first")
    expect(page.get_by_role("img", name="Photo IMG_0007.png")).to_be_attached()

    page.get_by_role("link", name="Review and issue").click()
    expect(page.get_by_role("img", name="Page 1 of")).to_be_visible()
    assert client.site.registry.reports() == []
    page.get_by_label("Issued by").select_option("Signatory A")
    page.get_by_role("button", name="Issue report").click()
    expect(page.get_by_role("alert")).to_contain_text("cannot be opened without a password")
    page.get_by_label("Password of the certificate").fill(PASSWORD)
    page.get_by_role("button", name="Issue report").click()
    expect(page.locator("#report")).to_contain_text("-0001")
    pdf = downloaded(page, "PDF").getvalue()
    assert is_validly_signed(pdf)
    phrases = ("Example Laboratory", "Signatory A, Manager", "Photos", "2015-11-25", "75 0.40", "load 0.5 %")
    assert missing("".join(pdf_pages(pdf)), *phrases, "DRAFT") == ["DRAFT"]

    page.goto("/verify")
    page.get_by_label("report's PDF").set_input_files(upload("report.pdf", pdf))
    expect(page.get_by_role("status").first).to_contain_text("It has not been amended.")

    page.goto("/enter")
    page.locator("#files").set_input_files(exports)
    expect(page.get_by_text("Frame 2 is known by these headings.")).to_be_visible()
    page.get_by_text("Customer, conditions and method").click()
    fill(page, {"Mix id": "KS75", "Customer": "Example Tunnels", "Batch id": "second"})
    expect(page.get_by_label("Dosage (kg/m³)")).to_have_value("75")
    expect(page.get_by_label("Customer's address")).to_have_value("2 Client Street")
    fill(page, {"Mix id": "Another", "Batch id": "second"})
    expect(page.get_by_label("Dosage (kg/m³)")).to_have_value("")
    save(page, "second")
    for batch_id in ("first", "second"):
        loads = {each.id: each.F_R3_kN for each in client.site.registry.results(batch_id).specimens}
        assert loads == approx(F_R3, rel=0.03)
    assert client.site.registry.revisions("second")[0].stored_by == "the page"

    page.goto("/")
    for batch_id in ("first", "second"):
        page.get_by_label(f"Tick {batch_id}").check()
    page.get_by_role("button", name="Pool them").click()
    expect(page.get_by_role("alert")).to_contain_text("is of mix Another, not KS75")
    page.get_by_role("button", name="Compare those ticked").click()
    expect(page.get_by_role("img", name="The mean curve and the band")).to_be_visible()


def test_what_belonged_to_one_mix_or_customer_does_not_stay_for_another(page, client):
    for name, mix, dosage in (("old", "M", 30), ("new", "M", 40), ("other", "N", 20)):
        about = (
            f'[customer]\nname = "Of {mix}"\nproject = "Line {name}"\n[specification]\nspecified_class = "3c"'
        )
        settings = f'id = "{name}"\n[mix]\nid = "{mix}"\nfibre_dosage_kg_m3 = {dosage}\n{about}'
        client.post(
            "/api/v1/batches", files=[("files", ("batch.toml", settings)), ("files", ("B1.csv", export()))]
        )
    page.goto("/enter?like=old")
    expect(page.get_by_label("Project", exact=True)).to_be_visible()
    expect(page.get_by_label("Dosage (kg/m³)")).to_have_value("30")
    fill(page, {"Mix id": "N", "Customer": "Of N", "Batch id": "next"})
    for label, text in {"Dosage (kg/m³)": "20", "Specified class": "", "Project": ""}.items():
        expect(page.get_by_label(label, exact=True)).to_have_value(text)
