"""Prints fibrelab's speed and memory as ratios to plain work, measured side by side on simulated batches.

python benchmarks/speed.py [one] [many] [again] [page] [scale] [help] [registry] [record] [law]
"""

import asyncio
import compileall
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path

import httpx
import psutil

import fibrelab
from fibrelab.evaluation.batch import evaluate
from fibrelab.examples.batches import beams_through, guide_example_3_1
from fibrelab.examples.simulation import as_csv, simulate
from fibrelab.model.batch import Source
from fibrelab.reading.folders.source import load_source
from fibrelab.web.access import Access
from fibrelab.web.app import create_app
from fibrelab.web.shelf import Shelf
from fibrelab.web.site import Site
from fibrelab.web.workers import Workers

HERE = Path(__file__).parent
FIBRELAB = [sys.executable, "-m", "fibrelab"]
Row = tuple[str, float, float, str, float]
"""The work, its measure, the measure that it is held against, their unit, and the target."""


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float
    """The peak of all the command's processes together."""


def measure(command: list[str | Path], *, memory: bool = False) -> Cost:
    """In an empty folder, so that no run finds the registry or the reports of another."""
    with tempfile.TemporaryDirectory() as folder:
        start, peak = time.perf_counter(), 0
        process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
        while memory and process.poll() is None:
            with suppress(psutil.Error):  # A process may end while it is looked at.
                top = psutil.Process(process.pid)
                peak = max(peak, sum(each.memory_info().rss for each in (top, *top.children(recursive=True))))
            time.sleep(0.05)
        if process.wait():
            sys.exit(f"{command} failed")
        return Cost(time.perf_counter() - start, peak / 1e6)


def in_turn(ours: list[str | Path], plain: list[str | Path], repeats: int) -> tuple[float, float]:
    """The median seconds of each, run alternately after one run that warms the caches."""
    times = [(measure(ours).seconds, measure(plain).seconds) for _ in range(repeats + 1)][1:]
    return statistics.median(each[0] for each in times), statistics.median(each[1] for each in times)


def batches(work: Path, count: int) -> Path:
    """Each record is a file of its own content, so that the registry has to store every one."""
    folder = work / f"{count}-batches"
    if not folder.exists():
        example = guide_example_3_1()
        for number in range(count):
            (folder / f"{number:04}").mkdir(parents=True)
            for name, content in example.items():
                own = content.replace(b"example-3-1", b"%d" % number).replace(
                    b"record;", b"record %d;" % number
                )
                (folder / f"{number:04}" / name).write_bytes(own)
    return folder


def one(work: Path) -> Iterator[Row]:
    batch = batches(work, 1) / "0000"
    times = in_turn([*FIBRELAB, "run", batch], [sys.executable, HERE / "plain_script.py", batch], 7)
    yield "one batch, all outputs / plain script", *times, "s", 1


def many(work: Path) -> Iterator[Row]:
    folder = batches(work, 150)
    times = in_turn(
        [*FIBRELAB, "run", folder, "--formats", "json"],
        [sys.executable, HERE / "plain_reading.py", folder],
        3,
    )
    yield "150 batches / read_csv loop", *times, "s", 2.5


def again(work: Path) -> Iterator[Row]:
    folder = batches(work, 150)
    kept = ["--registry", work / "again.db", "--out", work / "again"]
    ours = [*FIBRELAB, "run", folder, "--formats", "json", *kept]
    times = in_turn(ours, [sys.executable, HERE / "plain_reading.py", folder], 5)
    yield "150 unchanged batches / read_csv loop", *times, "s", 1


def page(work: Path) -> Iterator[Row]:
    """The first view of each batch, when its curves are not drawn yet. The page holds its pictures."""
    beams = beams_through(5, [4 + n % 20 / 10 for n in range(1200)], [4] * 1200, 0)
    files = {f"B{n:04}.csv": as_csv(simulate(beam, n)) for n, (_, beam) in enumerate(beams)}
    sheet = [f"B{n:04},{size.width_mm},{size.hsp_mm},500\n" for n, (size, _) in enumerate(beams)]
    with fibrelab.Registry(work / "page.db", create=True) as store:
        for count in (12, 1200):
            own = dict(list(files.items())[:count])
            own["specimens.csv"] = "".join(["specimen,width_mm,hsp_mm,span_mm\n", *sheet[:count]]).encode()
            store.store(evaluate(Source(str(count), own)))
    with closing(Workers()) as workers:
        site = Site(work / "page.db", work, Access("localhost", (), work / "tokens.json"), workers, 1)
        client, views = httpx.AsyncClient(transport=httpx.ASGITransport(create_app(site))), []
        for count in (1200, 12) * 6:
            site.curves, start = Shelf(0), time.perf_counter()
            size = len(
                asyncio.run(client.get(f"http://localhost/batch?id={count}")).raise_for_status().content
            )
            views.append((time.perf_counter() - start, size / 1e6))
    large, small = ([statistics.median(each) for each in zip(*views[at::2], strict=True)] for at in (2, 3))
    yield "page of 1,200 beams / 12, time", large[0], small[0], "s", 3
    yield "page of 1,200 beams / 12, size", large[1], small[1], "MB", 3


def scale(work: Path) -> Iterator[Row]:
    small, large = (
        measure([*FIBRELAB, "run", batches(work, n), "--formats", "json"], memory=True) for n in (150, 1500)
    )
    shutil.rmtree(batches(work, 1500))
    yield "1,500 batches / 150, time", large.seconds, small.seconds, "s", 11
    yield "1,500 batches / 150, memory", large.megabytes, small.megabytes, "MB", 1.5


def help_text(_: Path) -> Iterator[Row]:
    yield (
        "--help / import numpy",
        *in_turn([*FIBRELAB, "--help"], [sys.executable, "-c", "import numpy"], 15),
        "s",
        2,
    )


def registry(work: Path) -> Iterator[Row]:
    """Twenty mixes, so that the large registry also has a long history of the one that is read."""
    evaluation = evaluate(load_source(batches(work, 1) / "0000"))
    details = evaluation.results.batch
    with (
        fibrelab.Registry(work / "small.db", create=True) as small,
        fibrelab.Registry(work / "large.db", create=True) as large,
    ):
        for each, beams in ((small, 1_000), (large, 100_000)):
            for number in range(-(-beams // 12)):
                mix = details.mix.model_copy(update={"id": f"M{number % 20}"})
                results = evaluation.results.model_copy(
                    update={"batch": details.model_copy(update={"id": str(number), "mix": mix})}
                )
                stored = each.store(replace(evaluation, results=results))
                each.approve(f"{stored.mix_id}@{stored.version}", by="Benchmark")
        times = [[_milliseconds(each) for each in (large, small)] for _ in range(300)]
    yield (
        "approved material, 100,000 beams / 1,000",
        *map(statistics.median, zip(*times, strict=True)),
        "ms",
        2,
    )


def _milliseconds(registry: fibrelab.Registry) -> float:
    start = time.perf_counter()
    registry.material("M7")
    return 1e3 * (time.perf_counter() - start)


def record(work: Path) -> Iterator[Row]:
    ((_, beam),) = beams_through(5, [4], [3], 0)
    costs = []
    for factor in (1000, 100):
        (work / "long.csv").write_bytes(as_csv(simulate(beam, 0, rate_factor=factor)))
        costs.append(measure([*FIBRELAB, "curve", work / "long.csv"], memory=True))
    yield "1.8 million rows / 180,000, time", costs[0].seconds, costs[1].seconds, "s", 10
    yield "1.8 million rows / 1 GB, memory", costs[0].megabytes, 1000, "MB", 1


def law(work: Path) -> Iterator[Row]:
    batch = batches(work, 1) / "0000"
    times = in_turn([*FIBRELAB, "law", batch], [*FIBRELAB, "run", batch], 5)
    yield "tension law of 12 beams / fibrelab run", *times, "s", 3


BENCHMARKS: dict[str, Callable[[Path], Iterator[Row]]] = {
    "one": one,
    "many": many,
    "again": again,
    "page": page,
    "scale": scale,
    "help": help_text,
    "registry": registry,
    "record": record,
    "law": law,
}

if __name__ == "__main__":
    if set(sys.argv[1:]) - set(BENCHMARKS):
        sys.exit(__doc__)
    # As pip does for an installed copy, and has done for the libraries that it is measured against.
    compileall.compile_dir(Path(fibrelab.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or BENCHMARKS:
            for what, ours, other, unit, target in BENCHMARKS[name](Path(scratch)):
                verdict = "met" if ours / other <= target else "MISSED"
                print(
                    f"{what:42}{ours:8.2f} /{other:8.2f} {unit:3}= {ours / other:5.2f}  target {target:g}: {verdict}",
                    flush=True,
                )
