import pytest
from pytest import approx
from scipy import stats

from fibrelab.evaluation import pooling
from fibrelab.evaluation.pooling import equal_means_probability
from fibrelab.model.finding import warning
from fibrelab.model.settings import Mix, Options
from stored_batches import evaluation, refused

OTHER = (5.2, 5.7, 5.9)


def codes(material):
    return [finding.code for finding in material.findings]


def test_a_pool_has_the_statistics_of_all_its_valid_beams(registry):
    registry.store(evaluation("B1", f_R1=(4.0, 5.0, 6.0, 1.0), beams={3: {"status": "excluded"}}))
    registry.store(evaluation("B2", f_R1=(4.5, 5.5)))
    pooled = registry.pool("M", by="Engineer")
    # Mean 5; squared deviations 1 + 0 + 1 + 0.25 + 0.25 over 4.
    f_R1 = pooled.statistics["f_R1"]
    assert (f_R1.n, f_R1.mean_MPa, f_R1.sd_MPa) == approx((5, 5.0, 0.625**0.5))
    assert (pooled.version, pooled.status, [each.id for each in pooled.batches]) == (3, "draft", ["B1", "B2"])
    assert "batches-differ" not in codes(pooled)
    assert codes(pooled).count("few-specimens") == 1
    assert registry.pool("M", ["B2", "B1", "B2"]).version == 3
    assert registry.approve("M@3", by="Engineer").status == "approved"


def test_batches_that_differ_are_warned_of(registry):
    registry.store(evaluation("B1"))
    registry.store(evaluation("B2", f_R1=(8.0, 8.5, 9.0)))
    told = [finding.message for finding in registry.pool("M").findings if finding.code == "batches-differ"]
    assert len(told) == 2
    assert "5.50 MPa in B1 and 8.50 MPa in B2" in told[0]


def test_the_analysis_of_variance_is_scipys():
    groups = [[4.1, 5.0, 5.2, 4.4], [5.9, 5.1, 6.3], [4.9, 5.5]]
    assert equal_means_probability(groups) == approx(stats.f_oneway(*groups).pvalue)
    assert equal_means_probability([[1.0], [2.0]]) is None
    assert equal_means_probability([[1.0, 1.0], [1.0, 1.0]]) == 1
    assert equal_means_probability([[1.0, 1.0], [2.0, 2.0]]) == 0


def test_a_pool_hides_no_fault_of_a_batch(registry):
    registry.store(evaluation("B1", findings=[warning("test-age", "Tested at 7 days.")]))
    registry.store(evaluation("B2", f_R1=OTHER, beams={0: {"findings": [warning("unit-assumed", "kN?")]}}))
    told = {finding.code: finding.message for finding in registry.pool("M").findings}
    assert told["test-age"] == "Batch B1: Tested at 7 days."
    assert told["unit-assumed"] == "Batch B2, beam S0: kN?"
    with refused("unit-assumed"):
        registry.approve("M@3", by="Engineer")


def test_the_default_pool_takes_latest_revisions_and_no_withdrawn_or_production_batch(registry):
    registry.store(evaluation("B1", f_R1=(1.0, 1.1, 1.2)))
    registry.store(evaluation("B1"))
    registry.store(evaluation("B2", f_R1=OTHER))
    registry.store(evaluation("B3", f_R1=(2.0, 2.1, 2.2)))
    registry.store(evaluation("B4", f_R1=(3.0, 3.1, 3.2), purpose="production"))
    registry.withdraw("M@4", by="Manager", reason="Frozen in transit")
    assert [(each.id, each.revision) for each in registry.pool("M").batches] == [("B1", 2), ("B2", 1)]


@pytest.mark.parametrize(
    ("second", "code", "why"),
    [
        ({"mix": "N"}, "pool-refused", "of mix N"),
        ({"purpose": "production"}, "pool-refused", "not initial testing"),
        ({"simulated": True}, "pool-refused", "Simulated"),
        ({"mix": Mix(id="M", fibre_dosage_kg_m3=40)}, "pool-refused", "40 kg/m³ in B2 and 30 kg/m³ in B1"),
        ({"evaluation": Options(method="rilem-2000")}, "pool-refused", "--method"),
        ({"f_R1": (5.0, 7.0, 7.5)}, "duplicate-record", "would count twice"),
    ],
)
def test_unlike_batches_are_not_pooled(registry, second, code, why):
    registry.store(evaluation("B1", Mix(id="M", fibre_dosage_kg_m3=30)))
    registry.store(evaluation("B2", **{"f_R1": OTHER} | second))
    with refused(code, saying=why):
        registry.pool("M", ["B1", "B2"])


def test_a_pool_needs_two_batches_and_a_known_method(filled):
    with refused("pool-refused", saying="at least two"):
        filled.pool("M", ["B1"])
    with refused("value-invalid"):
        filled.pool("M", method="guess")
    with refused("pool-refused", saying="known_cov"):
        filled.pool("M", method="en1990-known")
    assert filled.pool("M", method="rilem-2000").method == "rilem-2000"


def test_a_pool_is_provisional_while_one_of_its_beams_is_in_doubt(registry):
    registry.store(evaluation("B1"))
    registry.store(evaluation("B2", f_R1=(5.1, 5.6, 6.1), beams={1: {"doubtful": ("f_R3",)}}))
    pooled = registry.pool("M")
    assert pooled.provisional
    with refused("values-doubtful", saying="f_R3 is doubtful for S1 of B2"):
        registry.approve(f"M@{pooled.version}", by="Engineer")


def test_every_property_of_a_mix_that_must_agree_has_words():
    assert {*pooling._FREE_TEXT, *pooling._OF_A_MIX} == set(Mix.model_fields)
