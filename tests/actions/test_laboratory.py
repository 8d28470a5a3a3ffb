"""Who may issue and approve today, and the signature on what they issue."""

import shutil
from pathlib import Path

import pytest

import fibrelab
from beams import GEOMETRY, write_batch
from certificates import PASSWORD, certificate, is_validly_signed, pdfsig
from fibrelab.actions.genuine import verify_report
from fibrelab.actions.issue import issue_project_report
from fibrelab.actions.laboratory import LabFile, among, approvers, authority, lab_files
from fibrelab.model.settings import Laboratory, Signatory
from reporting.made import missing, pdf_pages
from stored_batches import evaluation, refused

NAME = 'name = "Example Laboratory"\n'
LAB = Path("laboratory/lab.toml")


def today(text, path=LAB):
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"[laboratory]\n{text}\n")


def run(lab, own=""):
    """From another folder than the laboratory's, so that only the registry leads to its lab.toml."""
    today(lab)
    write_batch(LAB.with_name("batch"), settings=f'[mix]\nid = "M"\n{GEOMETRY}{own}')
    (outcome,) = fibrelab.run(LAB.with_name("batch"), formats=["json"], registry="registry.db")
    assert outcome.complete
    return fibrelab.Registry("registry.db")


def pdf_of(registry, by, **options):
    return registry.report_file(
        fibrelab.issue_report(registry, "batch", by=by, **options).number, "report.pdf"
    )


@pytest.mark.parametrize("name", [NAME, 'name = "Renamed"\n'])
def test_a_signatory_who_has_left_no_longer_issues_and_a_new_one_does(name):
    with run(NAME + 'signatories = ["Former"]') as registry:
        today(name + 'signatories = [{name = "Successor", role = "Head"}]')
        with refused("not-a-signatory", saying="Successor"):
            pdf_of(registry, "Former")
        assert missing("".join(pdf_pages(pdf_of(registry, "successor"))), "Successor, Head") == []


def test_the_stored_list_holds_where_no_lab_toml_is_found():
    with run(NAME + 'signatories = ["Former"]') as registry:
        LAB.unlink()
        with refused("not-a-signatory"):
            pdf_of(registry, "Visitor")


def test_another_laboratory_gets_none_of_this_ones_letterhead_people_or_certificate():
    ours = (
        NAME
        + 'address = "1 Test Road"\naccreditation = "No. 77"\nsignatories = ["Ours"]\ncertificate = "our.p12"'
    )
    ours += '\n[test]\nmachine = "Frame 2"'
    with run(ours, '[laboratory]\nname = "Other"\nsignatories = ["Theirs"]\n') as registry:
        with refused("not-a-signatory"):
            pdf_of(registry, "Ours")
        unwanted = ["Example Laboratory", "1 Test Road", "No. 77", "Frame 2"]
        assert missing("".join(pdf_pages(pdf_of(registry, "Theirs"))), "Other", *unwanted) == unwanted


def test_only_todays_approvers_approve_whatever_the_batch_says():
    with run(NAME, '[laboratory]\napprovers = ["Self"]\n') as registry:
        today(NAME + 'approvers = ["Chief engineer"]\nsignatories = ["Manager"]')
        for name in ("Self", "Manager"):
            with refused("not-an-approver", saying="Chief engineer"):
                registry.approve("M@1", by=name)
        assert registry.approve("M@1", by="chief  engineer").history[-1].by == "Chief engineer"


def test_a_list_that_cannot_be_read_lets_nobody_through():
    with run(NAME) as registry:
        today(NAME + 'aprovers = ["Chief engineer"]')
        with refused("settings-invalid", saying="approvers"):
            registry.approve("M@1", by="Visitor")


def test_a_signed_report_is_valid_for_another_reader_until_it_is_changed(monkeypatch):
    with run(NAME + 'certificate = "our.p12"') as registry:
        LAB.with_name("our.p12").write_bytes(key := certificate())
        monkeypatch.setenv("FIBRELAB_CERTIFICATE_PASSWORD", PASSWORD)
        pdf = pdf_of(registry, "Manager")
        assert is_validly_signed(pdf)
        assert verify_report(registry, pdf).genuine
        changed = pdf.replace(b"Typst", b"Tipst", 1)
        assert "Digest Mismatch" in pdfsig(changed)
        assert not verify_report(registry, changed).genuine
    stored = Path("registry.db").read_bytes()
    assert (key[100:200] in stored, PASSWORD.encode() in stored) == (False, False)


@pytest.mark.parametrize(
    ("made", "password", "code", "cause"),
    [
        ({}, "wrong", "certificate-locked", "with this password"),
        ({}, None, "certificate-locked", "without a password"),
        ({"days_left": -1}, PASSWORD, "certificate-unfit", "valid only from"),
        ({"with_key": False}, PASSWORD, "certificate-unfit", "private key"),
        (None, PASSWORD, "certificate-unfit", "is missing"),
    ],
)
def test_a_laboratory_with_a_certificate_issues_nothing_unsigned(made, password, code, cause):
    with run(NAME + 'certificate = "our.p12"') as registry:
        if made is not None:
            LAB.with_name("our.p12").write_bytes(certificate(**made))
        with refused(code, saying=cause):
            pdf_of(registry, "Manager", password=password)
        assert registry.reports() == []


def listing(name, **people):
    lists = {key: [Signatory(name=each) for each in names] for key, names in people.items()}
    return LabFile(Path(name, "lab.toml"), Laboratory(name=name, **lists))


def test_approvers_come_from_the_first_file_that_lists_them_and_else_from_the_batches():
    silent, empty, chief = listing("A"), listing("B", approvers=[]), listing("C", approvers=["Chief"])
    stored = [silent.laboratory, listing("D", approvers=["Former"]).laboratory]
    found = [approvers(stored, files) for files in ([silent, chief], [silent], [empty, chief])]
    assert [[each.name for each in people] for people in found] == [["Chief"], ["Former"], []]


@pytest.mark.parametrize(("people", "name"), [({"signatories": ["Successor"]}, "Successor"), ({}, "Former")])
def test_a_file_with_the_laboratorys_name_replaces_its_signatories_if_it_lists_any(people, name):
    stored = listing("A", signatories=["Former"]).laboratory
    found = authority(stored, [listing("A", **people)], names_its_own=True)
    assert [each.name for each in found.signatories] == [name]


@pytest.mark.parametrize(
    ("location", "near"), [("laboratory/registry.db", None), ("registry.db", LAB.parent)]
)
def test_approvers_are_found_beside_the_registry_and_where_the_user_works(location, near):
    today('approvers = ["Chief engineer"]')
    with fibrelab.Registry(location, create=True, near=near) as registry:
        registry.store(evaluation())
        with refused("not-an-approver"):
            registry.approve("M@1", by="Visitor")


def test_an_empty_name_is_not_taken_for_the_first_in_the_list():
    with refused("not-a-signatory"):
        among([Signatory(name="Manager")], "", "signatory", "batch B1")


def test_a_registry_on_a_server_has_no_file_beside_it(tmp_path_factory):
    today(NAME, Path("lab.toml"))
    assert lab_files(tmp_path_factory.mktemp("elsewhere"), [], "postgresql:///registry") == []


@pytest.mark.parametrize("by", ["Former", "Successor"])
def test_nobody_issues_under_a_name_that_may_be_a_former_one_or_anothers(by):
    with run(NAME + 'signatories = ["Former"]') as registry:
        LAB.unlink()
        today('name = "Renamed"\nsignatories = ["Successor"]', Path("lab.toml"))
        with refused(
            "laboratory-differs", saying='"Example Laboratory", and the laboratory here is "Renamed"'
        ):
            pdf_of(registry, by)
        fibrelab.run(LAB.with_name("batch"), formats=["json"], registry="registry.db")
        assert missing("".join(pdf_pages(pdf_of(registry, "Successor"))), "Renamed") == []


def test_a_former_signatory_issues_no_qa_report_after_the_laboratory_is_renamed(cli, root):
    shutil.copytree(root / "tests/compatibility/1.1.0/project", "project")
    today(NAME + 'signatories = ["Former"]', Path("lab.toml"))
    cli("qa", "check", "project", "--formats", "json")
    today('name = "Renamed"\nsignatories = ["Successor"]', Path("lab.toml"))
    with fibrelab.Registry() as registry, refused("laboratory-differs"):
        issue_project_report(registry, "site", by="Former")


def test_an_issued_html_report_or_workbook_is_not_called_changed():
    with run(NAME) as registry:
        numbers = [
            fibrelab.issue_report(registry, "batch", by="Manager", changes=why).number
            for why in (None, "A misprint")
        ]
        for name in ("report.html", "results.xlsx"):
            found = verify_report(registry, registry.report_file(numbers[0], name))
            assert (found.genuine, f"issued with report {numbers[0]}, unchanged" in found.statements[1]) == (
                False,
                True,
            )
        changed = verify_report(registry, registry.report_file(numbers[1], "report.html") + b" ")
        assert (changed.genuine, numbers[1] in changed.statements[1]) == (False, True)


def test_a_certificate_alone_is_reason_enough_to_issue_nothing_under_another_name():
    here = LabFile(LAB, Laboratory(name="Renamed", certificate="our.p12"))
    with refused("laboratory-differs"):
        authority(Laboratory(name="A"), [here], names_its_own=False).signatory("Manager", "batch B1")
