import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import matplotlib

from fibrelab.model.results import Results
from fibrelab.reporting.outputs import FILE_NAMES, render
from reporting.made import beam, evaluation


def test_json_holds_the_results_and_nothing_is_written(tmp_path):
    made = evaluation()
    files = render(made, FILE_NAMES)
    assert list(files) == ["results.json", "report.html", "report.pdf", "results.xlsx"]
    assert Results.model_validate_json(files["results.json"]) == made.results
    assert list(tmp_path.iterdir()) == []


def test_json_alone_loads_no_other_writer(root):
    script = (
        "import sys; from reporting.made import evaluation, render; render(evaluation(), ['json']);"
        "print([name for name in ('matplotlib', 'typst', 'jinja2', 'xlsxwriter') if name in sys.modules])"
    )
    ended = subprocess.run(
        [sys.executable, "-c", script], cwd=root / "tests", capture_output=True, check=True
    )
    assert ended.stdout.strip() == b"[]"


def test_the_same_results_give_the_same_bytes_in_threads_and_under_other_plot_settings():
    batches = [evaluation([beam("B", 2.0 + n)]) for n in range(3)]
    alone = [render(each, FILE_NAMES) for each in batches]
    with matplotlib.rc_context({"font.size": 30, "svg.fonttype": "none"}), ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda each: render(each, FILE_NAMES), batches)) == alone
        assert matplotlib.rcParams["font.size"] == 30
