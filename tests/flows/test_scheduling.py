import signal
from pathlib import Path

import fibrelab
from campaigns import batch, until


def test_a_deployment_has_its_schedule_and_runs_where_it_was_served(flows, api):
    Path("in").mkdir()
    schedule = ("--cron", "0 2 29 2 *", "--timezone", "Asia/Singapore")
    serving = flows("run", "in", "--formats", "json", *schedule, PREFECT_RUNNER_POLL_FREQUENCY="1")

    def deployments():
        return api.post("deployments/filter").json()

    serving.until(deployments)
    (deployment,) = deployments()
    assert deployment["name"] in serving.err
    (planned,) = [each["schedule"] for each in deployment["schedules"]]
    assert (planned["cron"], planned["timezone"]) == ("0 2 29 2 *", "Asia/Singapore")

    batch("in/arrived later")
    run = api.post(f"deployments/{deployment['id']}/create_flow_run", json={}).raise_for_status().json()
    until(
        lambda: api.get(f"flow_runs/{run['id']}").json()["state_type"] in ("COMPLETED", "FAILED", "CRASHED")
    )
    assert Path("reports/arrived later/results.json").is_file(), serving.err
    with fibrelab.Registry("registry.db") as registry:
        assert registry.count_batches() == 1

    serving.process.send_signal(signal.SIGINT)
    serving.ends()
    assert deployments()[0]["paused"]
    api.delete(f"deployments/{deployment['id']}").raise_for_status()
