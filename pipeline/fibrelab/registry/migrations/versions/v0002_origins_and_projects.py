"""The way by which each revision came, machines, the next number of a report, and a project's own files and reports."""

import sqlalchemy as sa

from fibrelab.registry.migrations.adding import BATCH, FILE, NAME, PROJECT, table, texts

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    of_a_project = ("projects", *PROJECT)
    table("origins", BATCH, texts("origin lab_file"), optional="lab_file", parent=("revisions", *BATCH))
    table(
        "machines",
        {"headings_sha256": NAME, "revision": sa.Integer},
        texts("machine_json"),
        optional="machine_json",
    )
    table("numbering", {"series": NAME, "next_number": sa.Integer}, texts("set_by"))
    given = texts("origin stored_by input_sha256 folder_name folder_json")
    table("project_inputs", PROJECT, given, parent=of_a_project)
    table("project_files", {**PROJECT, "name": NAME}, FILE, parent=of_a_project)
    table(
        "project_reports",
        {"number": NAME},
        {"series": NAME, **PROJECT, **texts("issued_by issued_at"), "replaces": NAME}
        | texts("changes period_start period_end"),
        optional="replaces changes period_start period_end",
        parent=of_a_project,
    )
    table("project_report_files", {"number": NAME, "name": NAME}, FILE, parent=("project_reports", "number"))
