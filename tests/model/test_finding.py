from fibrelab.model.finding import FibrelabError, Finding, warning


def test_the_message_holds_the_statement_and_the_advice():
    finding = warning("record-short", "The record ends at 2 mm.", "Export the whole test.").at("B1.csv: ")
    assert (finding.statement, finding.advice) == (
        "B1.csv: The record ends at 2 mm.",
        "Export the whole test.",
    )
    assert finding.model_dump()["message"] == "B1.csv: The record ends at 2 mm. Export the whole test."
    assert str(FibrelabError(finding)) == finding.message


def test_a_finding_that_was_stored_with_a_message_alone_is_all_statement():
    finding = Finding.model_validate(
        {"code": "outlier", "severity": "warning", "message": "B1 is an outlier."}
    )
    assert (finding.statement, finding.advice) == ("B1 is an outlier.", "")
