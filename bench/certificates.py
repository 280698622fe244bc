#!/usr/bin/env python3
"""Time `verify --certificate` against the solve, whole process, and say how much each certificate proves.

Prints a Markdown table. Exits with 1 if a certificate does not bear out its answer.
Rows that need the shared data are left out if it is missing, and named on standard error.
"""

import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import grids
from cases import CLASSES, MASTS, MILLION, VERTEX, Case
from run import SHARED, TARGET, Bench, headline, measure, median

PROBLEMS = ((), VERTEX, (*VERTEX, "--cover", "vertices"))
GROUPS = ["library", "million", "towers", "routes", "areas", "large"]


@dataclass(frozen=True)
class Timing:
    """The answers to some questions, and the seconds that they took together."""

    count: int
    proved: int
    solving: float
    proving: float
    checking: float
    megabytes: float
    is_upheld: bool


def timed(binary: Path, question: Sequence[str | Path], repeats: int, scratch: Path) -> Timing:
    """Answers a question without and with a certificate, and checks that, in turn."""
    answer, proof, verdict = scratch / "answer.json", scratch / "proof.txt", scratch / "verdict.json"
    solves, proofs, checks = [], [], []
    for _ in range(repeats):
        solves.append(measure([binary, *question, "--json"], answer))
        proofs.append(measure([binary, *question, "--json", "--certificate", proof], answer))
        checks.append(measure([binary, "verify", answer, "--json", "--certificate", proof], verdict))
    solving, proving, checking = map(median, (solves, proofs, checks))
    found = headline(verdict, ("count", "proved_lower_bound"))
    seconds = (solving.seconds, proving.seconds, checking.seconds)
    size = proof.stat().st_size / 1e6
    return Timing(found["count"], found["proved_lower_bound"], *seconds, size, checking.code == 0)


def print_row(label: str, timings: list[Timing]) -> bool:
    """Prints the sums, but the worst ratio, and tells whether every claim was upheld."""
    count, proved = sum(it.count for it in timings), sum(it.proved for it in timings)
    sums = [
        sum(it.solving for it in timings),
        sum(it.proving for it in timings),
        sum(it.checking for it in timings),
    ]
    is_upheld = all(it.is_upheld for it in timings)
    cells = [label, f"{count:,}", f"{proved:,}" if is_upheld else "WRONG", *(f"{it:.3g}" for it in sums)]
    ratio, size = max(it.checking / it.solving for it in timings), sum(it.megabytes for it in timings)
    return grids.print_row([*cells, f"{ratio:.2f}", f"{size:.2g}"])


def labelled(name: str, flags: Sequence[str]) -> str:
    return f"{name}, `{' '.join(flags)}`" if flags else name


def rows(groups: list[str], bench: Bench) -> Iterator[tuple[str, list[list[str | Path]]]]:
    """Lists the label and the questions of each row."""
    library = SHARED / "data" / "tgpil"
    if "library" in groups and grids.is_at_hand(library):
        files = sorted(library.glob("*.terrain"))
        for flags in PROBLEMS:
            yield labelled(f"{len(files)} library instances", flags), [["solve", it, *flags] for it in files]
    profiles = [Case("million", name, MILLION, flags) for name in CLASSES for flags in PROBLEMS]
    for case in [*profiles, Case("towers", "survey", 10**5, MASTS)]:
        if case.group in groups:
            yield (
                labelled(f"{case.terrain} {case.size:,}", case.flags),
                [["solve", bench.terrain(case), *case.flags]],
            )
    for siting in grids.cases():
        is_cover = not {"--share", "--budget"} & set(siting.flags)
        if siting.group in groups and is_cover and grids.is_at_hand(siting.model):
            yield siting.label, [["site", siting.model, "--earth", "flat", *siting.flags]]


def main() -> int:
    parser = grids.arguments(__doc__, GROUPS, GROUPS[:-1])
    parser.add_argument("--repeats", type=int, default=1, help="runs of which the median is shown")
    parser.add_argument("--terrains", type=Path, default=TARGET / "bench", help="where inputs are kept")
    options = parser.parse_args()
    options.binary = grids.built(options.binary)
    options.terrains.mkdir(parents=True, exist_ok=True)
    grids.print_header("case", "guards", "proved", "solve s", "with proof s", "check s", "ratio", "file MB")
    upheld = []
    with tempfile.TemporaryDirectory() as folder:
        for label, questions in rows(options.only, Bench(options, Path(folder))):
            timings = [timed(options.binary, it, options.repeats, Path(folder)) for it in questions]
            upheld.append(print_row(label, timings))
    return 0 if all(upheld) else 1


if __name__ == "__main__":
    sys.exit(main())
