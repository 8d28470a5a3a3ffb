"""The server beside the other ways into its registry."""

import shutil

import fibrelab


def test_an_upload_does_not_undo_the_page(client, upload, example, refused):
    files = example()
    upload(client, files)
    client.post("/batch/exclude?id=example-3-2&revision=1&beam=B02", data={"reason": "Honeycomb"})

    def statuses(answer):
        return [each["status"] for each in answer.json()["results"]["specimens"][:2]]

    again = upload(client, files)
    assert (again.status_code, statuses(again)) == (200, ["valid", "excluded"])
    files["batch.toml"] += b"# seen\n"
    assert "Honeycomb" in refused(upload(client, files), 409, "revision-conflict")
    assert statuses(upload(client, files, data={"replace": "true"})) == ["valid", "valid"]


def test_a_material_that_a_replaced_file_has_withdrawn_is_not_served(client, upload, example):
    upload(client, example())
    client.site.registry.approve("C30-PF6@1", by="Engineer")
    assert client.get("/api/v1/materials/C30-PF6").status_code == 200
    client.site.registry.backup("copy.db")
    with fibrelab.Registry("copy.db") as copy:
        copy.withdraw("C30-PF6", by="Engineer", reason="Wrong fibre")
    shutil.move("copy.db", client.site.location)
    assert "withdrawn" in client.get("/api/v1/materials/C30-PF6").json()["findings"][0]["message"]
