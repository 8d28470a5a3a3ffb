import json

from stored_batches import outsider


def test_the_check_is_that_of_the_plain_command_and_outlasts_a_busy_registry(
    flows, cli, root, history, new_database, postgres_server
):
    project = root / "raw_data" / "tunnel"
    plain = cli("qa", "check", project, "--formats", "json", "--json")
    assert plain.status == 3
    url = new_database()
    allow = f"ALTER DATABASE {url.rpartition('/')[2]} ALLOW_CONNECTIONS"
    with outsider(f"{postgres_server}/postgres") as admin:
        admin.execute(f"{allow} false")
        running = flows("qa", project, "--registry", url, "--formats", "json", "--json").says(
            "Will try again"
        )
        admin.execute(f"{allow} true")
    assert json.loads(running.ends(3).out) | {"registry": None} == plain.json | {"registry": None}
    assert [run["state_type"] for run in history()] == ["FAILED"]
    (summary,) = [each for each in history("artifacts") if each["key"]]
    assert all(f"| {pour['id']} |" in summary["data"] for pour in plain.json["check"]["pours"])
