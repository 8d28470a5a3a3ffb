"""Prefect flows over fibrelab: campaigns, a watched inbox, schedules and Dask clusters."""

import os

# Prefect reads these as it is imported, and the servers and workers started from here inherit them.
os.environ.update(
    DO_NOT_TRACK="1",
    PREFECT_SERVER_ANALYTICS_ENABLED="false",
    PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY="false",
)
