"""Folder runs, page edits, checks and restarts in a seeded order. No edit may be lost."""

import random

import pytest

import fibrelab
from fibrelab.actions.check import check_project
from fibrelab.actions.project_entry import Clerk
from fibrelab.actions.revise import revised
from fibrelab.model.results import Evaluation
from projects import Site

BEAMS = [f"B{n}" for n in range(40)]


class Laboratory:
    """It keeps its own account of what the page has entered, against which every output is held."""

    def __init__(self, location, seed):
        self.location, self.chance = location, random.Random(seed)
        rows = "".join(f"{name},P{1 + n % 2},{4 + n / 50:.2f},4.5\n" for n, name in enumerate(BEAMS))
        self.site = Site().add_batch("control", rows)
        self.excluded, self.pours = set(), ["P1", "P2"]
        self.check()
        self.server = fibrelab.Registry(location)
        self.seen = 1

    def run(self):
        (outcome,) = fibrelab.run("site/control", registry=self.location, formats=["json"])
        if outcome.results is None:
            assert self.excluded and [each.code for each in outcome.findings] == ["revision-conflict"]
        else:
            assert excluded(outcome.results) == self.excluded

    def check(self):
        try:
            check = check_project("site", registry=self.location, formats=["json"]).check
        except fibrelab.FibrelabError as fault:
            assert self.pours[2:] and fault.findings[0].code == "revision-conflict"
        else:
            self.holds(check)

    def change_the_batch(self):
        self.site.add("control/batch.toml", "# seen")

    def change_the_project(self):
        self.site.add("project.toml", "# seen")

    def open_the_page(self):
        self.seen = self.server.revisions("control")[-1].revision

    def exclude(self):
        """From the page as it was last opened, which may be out of date."""
        beam, key = self.chance.choice(sorted(set(BEAMS) - self.excluded)), ("control", self.seen)
        source, results = revised(
            self.server.source(*key), self.server.results(*key), {beam: {"exclude": "Dropped"}}
        )
        try:
            self.server.store(Evaluation(results, {}, source), origin="page", after=self.seen)
            self.excluded.add(beam)
        except fibrelab.FibrelabError as fault:
            assert fault.findings[0].code == "batch-revised"
            self.open_the_page()

    def enter_a_pour(self):
        self.pours.append(f"P{len(self.pours) + 1}")
        clerk = Clerk(self.location, "site", self.chance.choice(["page", "api"]), None)
        self.holds(clerk.add_pours([{"pour": self.pours[-1], "date": "2026-05-01", "volume_m3": "50"}]))

    def restart(self):
        self.server.close()
        self.server = fibrelab.Registry(self.location)

    def holds(self, check):
        assert [each.id for each in check.pours] == self.pours
        assert {
            beam.id for pour in check.pours for beam in pour.beams if beam.standing == "set-aside"
        } == self.excluded


def excluded(results):
    return {each.id for each in results.specimens if each.status == "excluded"}


@pytest.mark.parametrize("seed", range(3))
def test_no_edit_is_lost(location, seed):
    lab = Laboratory(location, seed)
    steps = {
        lab.run: 4,
        lab.check: 4,
        lab.exclude: 5,
        lab.open_the_page: 3,
        lab.enter_a_pour: 2,
        lab.restart: 2,
    }
    steps |= {lab.change_the_batch: seed, lab.change_the_project: seed / 2}
    for step in lab.chance.choices(list(steps), list(steps.values()), k=45):
        step()
        assert excluded(lab.server.results("control")) == lab.excluded
    with lab.server:
        lab.holds(lab.server.project_check("site"))
        assert len(lab.excluded) > 2 and lab.server.verify(reevaluate=True).intact
