from pathlib import Path

import pytest

import fibrelab
from campaigns import batch, change


def stale_after(*formats):
    (outcome,) = fibrelab.run("b", formats=formats, store=False)
    return [each.statement.split(": ")[1] for each in outcome.findings if each.code == "output-stale"]


@pytest.mark.parametrize(("left", "name"), [("xlsx", "results.xlsx"), ("json", "results.json")])
def test_a_stale_file_is_warned_of_for_as_long_as_it_is_stale(left, name):
    other = "json" if left == "xlsx" else "xlsx"
    batch("b")
    assert stale_after("json", "xlsx") == stale_after(other) == []
    change("b")
    assert stale_after(other) == stale_after(other) == [f"{name} may show earlier input."]
    assert stale_after(left) == []
    assert sorted(path.name for path in Path("reports/b").iterdir()) == ["results.json", "results.xlsx"]


def test_ids_that_differ_only_in_case_get_their_own_folders_in_one_run_or_two():
    for folder, batch_id in (("a", "B1"), ("b", "b1")):
        batch(folder, batch_id)
    apart = [fibrelab.run(each, formats=["json"])[0].files[0] for each in "ab"]
    together = [each.files[0] for each in fibrelab.run(["b", "a"], formats=["json"])]
    assert apart == together[::-1]
    assert str(apart[0]).casefold() != str(apart[1]).casefold()
