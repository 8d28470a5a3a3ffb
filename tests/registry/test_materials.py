import subprocess
import sys

import pytest
from sqlalchemy import event

from fibrelab.actions.registry import Registry
from fibrelab.model.finding import warning
from fibrelab.model.settings import Mix, Options
from stored_batches import evaluation, refused

NORMAL = Options(method="en1990-normal")


def names(materials):
    return [f"{each.mix.id}@{each.version}" for each in materials]


def test_a_draft_is_served_only_by_number_and_is_marked(registry):
    given = evaluation()
    registry.store(given)
    with refused("not-found", saying="M@1 (draft)"):
        registry.material("M")
    draft = registry.material("M@1")
    assert (draft.status, draft.findings[0].code) == ("draft", "not-approved")
    assert (draft.statistics, draft.classes) == (given.results.statistics, given.results.classes)


def test_a_mix_means_its_approved_version_not_its_latest(filled):
    material = filled.material("M")
    assert (material.version, material.status) == (1, "approved")
    assert "not-approved" not in [finding.code for finding in material.findings]


def test_an_approved_version_says_that_its_batch_was_revised(filled):
    filled.store(evaluation("B1", f_R1=(2.0, 2.1, 2.2)))
    assert filled.material("M").findings[0].code == "batch-revised"


def test_warnings_on_beams_that_count_reach_the_designer(registry):
    jump, short = warning("cmod-jump", "The gauge slipped."), warning("record-short", "It ends early.")
    beams = {0: {"findings": [jump]}, 1: {"findings": [jump]}, 2: {"findings": [short], "status": "excluded"}}
    registry.store(evaluation(beams=beams))
    told = {finding.code: finding.message for finding in registry.material("M@1").findings}
    assert told["cmod-jump"] == "Batch B1, beams S0 and S1: The gauge slipped."
    assert "record-short" not in told


@pytest.mark.parametrize(
    "mix", ["C35/45 SF30", "a@b", "SF@30", "'; DROP TABLE steps; --", "%s :x ?", "混凝土"]
)
def test_a_mix_may_have_any_name(registry, mix):
    registry.store(evaluation(mix=mix))
    registry.approve(f"{mix}@1", by="Engineer")
    assert registry.material(mix).mix.id == mix


def test_a_name_that_could_mean_two_materials_is_not_guessed(registry):
    registry.store(evaluation("B1", "M"))
    registry.store(evaluation("B2", "M@1"))
    with refused("name-ambiguous"):
        registry.material("M@1")
    assert [registry.material(ref).mix.id for ref in ("M@01", "M@1@1")] == ["M", "M@1"]


@pytest.mark.parametrize("ref", ["N", "N@1", "M@0", "M@3", "M@", "m", "", "M@" + "9" * 30])
def test_unknown_materials_are_not_found(filled, ref):
    with refused("not-found"):
        filled.material(ref)


def test_listing_by_status_class_and_words(registry):
    # Equal beams have no scatter, so the characteristic value is theirs. 4c needs 4.0 and 3.6 MPa.
    mixes = {"on": (4.0, 0.9), "strong": (7.0, 0.6), "low-R1": (3.99, 1.3), "low-R3": (4.0, 0.89)}
    for name, (f_R1, ratio) in mixes.items():
        mix = Mix(id=name, concrete_class="C40/50" if name == "on" else None, description=f"Süd {ratio:.0%}")
        registry.store(evaluation(name, mix, [f_R1] * 3, ratio=ratio, evaluation=NORMAL))
    registry.store(evaluation("two", "unclassed", [9.0, 9.0]))
    registry.approve("strong@1", by="Engineer")
    assert names(registry.materials(least_class="4c")) == ["on@1", "strong@1"]
    assert names(registry.materials(least_class="4c", status="approved")) == ["strong@1"]
    assert names(registry.materials(least_class="C35/45-R14/R33")) == ["on@1"]
    assert names(registry.materials(least_class="C45/55 4c")) == []
    assert names(registry.materials(search="SÜD 9%")) == ["low-R3@1"]
    assert names(registry.materials(limit=2, offset=1)) == ["low-R3@1", "on@1"]
    assert registry.count_materials(status="draft") == 4
    with refused("class-invalid"):
        registry.materials(least_class="4z")
    with refused("value-invalid"):
        registry.materials(status="good")


def test_finding_the_approved_version_does_not_grow_with_the_registry(tmp_path):
    """SQLite's own count of steps stands in for time."""

    def steps():
        counted = []

        def count(connection, *_):
            connection.set_progress_handler(lambda: counted.append(1), 1)

        event.listen(registry._database._readers, "checkout", count)
        registry.material("M")
        event.remove(registry._database._readers, "checkout", count)
        return len(counted)

    with Registry(tmp_path / "registry.db", create=True) as registry:
        taken = []
        for n in range(1, 61):
            registry.store(evaluation(f"B{n}"))
            if n % 2:
                registry.approve(f"M@{n}", by="Engineer")
            if n in (4, 60):
                taken.append(steps())
    assert 0 < taken[1] <= 1.1 * taken[0]


def test_reading_loads_nothing_heavy(filled, location):
    script = (
        "import sys; from fibrelab.registry import Registry; Registry(sys.argv[1]).material('M');"
        "print(*{'prefect', 'matplotlib', 'alembic', 'pandas', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, location], text=True).split() == []
