import fibrelab
from families import trial_folder


def stored(client, **mix):
    folders = [trial_folder(20), trial_folder(40), trial_folder(60, mix)]
    fibrelab.run(folders, registry=client.site.location, formats=["json"])


def test_a_designer_finds_a_dosage(client, page):
    stored(client, fibre="<i>Other</i>")
    page.goto(f"{client.base_url}/materials")
    page.get_by_role("link", name="Find a dosage").click()
    for name in ("SF20@1", "SF40@1", "SF60@1"):
        page.get_by_label(name).check()
    page.get_by_label("Class needed").fill("R13/R33")
    page.get_by_role("button", name="Fit the dosage").click()
    refusal = page.get_by_label("Results").inner_text()
    assert ("<i>Other</i> in SF60@1" in refusal, "--one-family" in refusal) == (True, False)
    page.get_by_label("These are one mix family").check()
    page.get_by_role("button", name="Fit the dosage").click()
    page.get_by_text("needs 36.5 kg/m³").wait_for()
    assert page.get_by_alt_text("Residual strengths against fibre dosage").is_visible()


def test_an_empty_registry_shows_the_makers_table(client):
    assert "RL-45/50-BN" in client.get("/dosage").text
    assert client.get("/dosage", params={"use": "nothing", "target": "4b"}).status_code == 422


def test_the_batch_and_the_material_say_how_sure_their_class_is(client):
    stored(client)
    for address in ("/batch?id=T40", "/material?mix=SF40"):
        assert "would probably settle it" in client.get(address).text
