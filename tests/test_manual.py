"""The manual's examples run, its links lead somewhere, and its list of findings is whole."""

import re
import shlex
import shutil
from pathlib import Path

import matplotlib
import pytest

import fibrelab
from fibrelab.model.batch import Source
from fibrelab.reading.folders.settings import read_settings

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def blocks(page):
    return BLOCK.findall((ROOT / page).read_text(encoding="utf-8"))


def needs_a_service(command):
    return command[0] != "fibrelab" or any("://" in word for word in command)


@pytest.mark.parametrize(
    "page", ["README.md", "docs/batches.md", "docs/registry.md", "docs/qa.md", "docs/member-checks.md"]
)
def test_examples_run_in_their_order(page, cli, capsys):
    shutil.copytree(ROOT / "raw_data", "raw_data")
    scope, ran = {}, 0
    for language, code in blocks(page):
        if language == "python":
            exec(code, scope)
            assert capsys.readouterr().out
            ran += 1
        commands = [
            shlex.split(line[2:], comments=True) for line in code.splitlines() if line.startswith("$ ")
        ]
        for command in commands if language == "console" else ():
            if not needs_a_service(command):
                ended = cli(*command[1:])
                assert ended.status == (3 if command[1:3] == ["qa", "check"] else 0), (command, ended.err)
    assert ran


@pytest.mark.parametrize(
    ("page", "printed"),
    [("methods", "R17/R38 {'R1'"), ("dosage", "R₁3/R₃3 needs"), ("notebooks", "R13/R33\n")],
)
def test_a_notebooks_example_gives_its_class(page, printed, capsys, monkeypatch):
    monkeypatch.setitem(matplotlib.rcParams, "backend", "agg")
    shutil.copytree(ROOT / "raw_data", "raw_data")
    (code,) = [code for language, code in blocks(f"docs/{page}.md") if language == "python"]
    exec(code, {})
    assert printed in capsys.readouterr().out
    assert Path("curves.png").exists() == ("savefig" in code)


@pytest.mark.parametrize(
    ("page", "file"), [("docs/batches.md", "batch.toml"), ("docs/reports.md", "lab.toml")]
)
def test_the_settings_shown_are_valid(page, file):
    (text,) = [code for language, code in blocks(page) if language == "toml"]
    settings = read_settings(Source("batch", {file: text.encode()}))
    assert settings.mix.id == "C80-SF60" or settings.laboratory.name == "Example Laboratory"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    text = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for link in re.findall(r'(?:\]\(|(?:src|href)=")([^\s)"]+)', text):
        if "://" in link:
            continue
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_every_finding_of_an_evaluation_is_listed():
    package = Path(fibrelab.__file__).parent
    parts = ("reading", "validation", "curves", "procedures", "evaluation")
    parts = (
        *(f"{each}/**/*.py" for each in parts),
        "codes/classification.py",
        "actions/run.py",
        "actions/delivery.py",
    )
    source = "".join(path.read_text(encoding="utf-8") for part in parts for path in package.glob(part))
    raised = set(re.findall(r'(?:info|warning|error|say|refusal|\.of)\(\s*"([a-z-]+)",', source))
    listed = set(re.findall(r"`([a-z-]+)`", (ROOT / "docs" / "findings.md").read_text(encoding="utf-8")))
    assert len(raised) > 50
    assert raised <= listed
