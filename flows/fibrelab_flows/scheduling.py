"""A flow as a deployment with a schedule, served by this process."""

from pathlib import Path
from typing import Any

from prefect import Flow
from prefect.client.schemas.schedules import CronSchedule
from prefect.types.entrypoint import EntrypointType

from fibrelab.model.finding import FibrelabError
from fibrelab_flows.artifacts import key


def checked_schedule(cron: str, timezone: str) -> CronSchedule:
    try:
        return CronSchedule(cron=cron, timezone=timezone)
    except ValueError:
        raise FibrelabError.of(
            "usage",
            f'"{cron}" in the zone "{timezone}" is not a schedule.',
            'Write five cron fields, as "0 2 * * *" for 2:00 each night, and a zone such as Asia/Singapore.',
        ) from None


def deployment_name(paths: list[Path]) -> str:
    """The same for the same paths, so that a restart updates its deployment and adds no other."""
    resolved = [path.resolve() for path in paths]
    return key("scheduled", resolved[0].name, identity=str(sorted(map(str, resolved))))


def serve(flow: Flow[..., Any], name: str, parameters: dict[str, Any], schedule: CronSchedule) -> None:
    """Until it is stopped, which pauses the schedule. One run at a time."""
    flow.serve(
        name,
        schedules=[schedule],
        parameters=parameters,
        limit=1,
        print_starting_message=False,
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
