#!/usr/bin/env python3
"""Time the ridgeguard command, whole process, beside its floor and perhaps beside another build.

Prints a Markdown table. Exits with 1 if an answer is wrong, or is not optimal where it should be.
Rows that need the shared data are left out if it is missing, and named on standard error.
"""

import argparse
import csv
import json
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cases import Case, cases
from shapes import SHAPES

ROOT = Path(__file__).resolve().parent.parent
SHARED = Path(os.environ.get("RIDGEGUARD_SHARED", ROOT.parent / "shared"))
TARGET = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")
COLUMNS = ["terrain", "flags", "guards", "seconds", "MB", "floor s"]
COMPARISON = ["other s", "other MB", "time ratio"]
BAD_USAGE = 2
"""The exit code for a flag that is not known."""


@dataclass(frozen=True)
class Run:
    """What one process took."""

    seconds: float
    megabytes: float
    code: int


def measure(command: list[str | Path], output: Path) -> Run:
    """Runs a command with its standard output in a file."""
    # A child's peak memory starts at its parent's, so this script must never hold a large file.
    with output.open("wb") as sink:
        start = time.perf_counter()
        child = subprocess.Popen(command, stdout=sink, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
    child.returncode = os.waitstatus_to_exitcode(status)
    unit = 1 if sys.platform == "darwin" else 1024
    return Run(seconds, usage.ru_maxrss * unit / 1e6, child.returncode)


def median(runs: list[Run]) -> Run:
    """The median time, with the highest memory and exit code."""
    seconds = statistics.median(run.seconds for run in runs)
    return Run(seconds, max(run.megabytes for run in runs), max(abs(run.code) for run in runs))


def headline(solution: Path, fields: Sequence[str] = ("status", "count", "lower_bound")) -> dict[str, Any]:
    """Reads some fields of a solution, in another process to keep this one small."""
    script = "import json,sys; s=json.load(sys.stdin); print(json.dumps({k: s[k] for k in sys.argv[1:]}))"
    with solution.open("rb") as source:
        return dict(
            json.loads(subprocess.check_output([sys.executable, "-c", script, *fields], stdin=source))
        )


def known_count(case: Case) -> int | None:
    """Returns the optimum that another program found, if there is one."""
    if not (case.is_shared and case.size):
        return case.count
    guards = "vertex" if "vertex" in case.flags else "point"
    with (SHARED / "data" / "large-optima.csv").open() as table:
        counts = {(row["class"], int(row["n"]), row["guards"]): row["count"] for row in csv.DictReader(table)}
    return int(counts[case.terrain, case.size, guards])


class Bench:
    """Runs cases and formats their rows."""

    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        self.options = options
        self.solution, self.other = scratch / "solution.json", scratch / "other"
        self.wrong = False

    def terrain(self, case: Case) -> Path:
        """Returns the case's input, which is generated once and kept."""
        if not case.size:
            return SHARED / "data" / case.terrain
        source = "shared" if case.is_shared else "own"
        path: Path = self.options.terrains / f"{source}-{case.terrain}-{case.size}.terrain"
        if not path.exists():
            draft = path.with_suffix(".draft")
            with draft.open("w") as out:
                if case.terrain in SHAPES:
                    out.write(f"{case.size}\n")
                    out.writelines(f"{x} {y}\n" for x, y in SHAPES[case.terrain](case.size))
                else:
                    own = [self.options.binary, "generate", case.terrain, str(case.size)]
                    shared = [sys.executable, SHARED / "tools" / "make_terrain.py", *own[2:], "1"]
                    subprocess.run(shared if case.is_shared else own, stdout=out, check=True)
            draft.rename(path)
        return path

    def row(self, case: Case) -> list[str]:
        """Runs a case, and returns its cells."""
        terrain, binary, rival = self.terrain(case), self.options.binary, self.options.against
        arguments: list[str | Path] = ["solve", terrain, "--json", *case.flags]
        solves, floors, rivals = [], [], []
        # Interleaved, so that a noisy moment touches both sides of a ratio.
        for _ in range(self.options.repeats * (5 if case.size == 1000 else 1)):
            solves.append(measure([binary, *arguments], self.solution))
            floors.append(measure([binary, "verify", terrain, self.solution], self.other))
            if rival:
                rivals.append(measure([rival, *arguments], self.other))
        ours, floor = median(solves), median(floors)
        theirs = median(rivals) if rivals else None
        if theirs is not None and theirs.code == BAD_USAGE:
            # An older build may not know the flags.
            theirs = None
        has_failed = any(run.code != 0 for run in (ours, floor, theirs) if run is not None)
        cells = [
            f"{case.terrain} {case.size:,}" if case.size else terrain.name,
            f"`{' '.join(case.flags)}`" if case.flags else "",
            self.fail() if has_failed else self.guards(case, has_rival=theirs is not None),
            f"{ours.seconds:.3g}",
            f"{ours.megabytes:.0f}",
            f"{floor.seconds:.3g}",
        ]
        if theirs is not None:
            cells += [
                f"{theirs.seconds:.3g}",
                f"{theirs.megabytes:.0f}",
                f"{ours.seconds / theirs.seconds:.2f}",
            ]
        return cells

    def guards(self, case: Case, has_rival: bool) -> str:
        """Checks the latest answer, and returns its count, with its bound if that is lower."""
        answer = headline(self.solution)
        count, bound = answer["count"], answer["lower_bound"]
        if case.is_exact:
            rival = headline(self.other)["count"] if has_rival else None
            if answer["status"] != "optimal" or {known_count(case), rival} - {None, count}:
                return self.fail()
        if "--budget" in case.flags:
            seen = headline(self.solution, ["coverage"])["coverage"]
            limit = "" if answer["status"] == "optimal" else f" (≤ {seen['share_bound']:.3%})"
            return f"{count:,} see {seen['share']:.3%}{limit}"
        return f"{count:,}" if count == bound else f"{count:,} (≥ {bound:,})"

    def fail(self) -> str:
        self.wrong = True
        return "WRONG"


def print_row(cells: list[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def main() -> int:
    groups = list(dict.fromkeys(case.group for case in cases()))
    parser = argparse.ArgumentParser(description=__doc__)
    usual = [group for group in groups if group != "known"]
    parser.add_argument("--only", nargs="+", choices=groups, default=usual, help="the groups of rows to run")
    parser.add_argument("--repeats", type=int, default=3, help="runs of which the median is shown")
    parser.add_argument("--binary", type=Path, help="the command to time; by default a release build is made")
    parser.add_argument("--against", type=Path, help="another build of the command, to run in turn with it")
    parser.add_argument("--terrains", type=Path, default=TARGET / "bench", help="where inputs are kept")
    options = parser.parse_args()
    if not options.binary:
        subprocess.run([ROOT / "scripts" / "run", "--version"], check=True, stdout=sys.stderr)
        options.binary = TARGET / "release" / "ridgeguard"
    options.terrains.mkdir(parents=True, exist_ok=True)
    print(f"{os.cpu_count()} cores, {platform.machine()}, {platform.system()}\n")
    columns = COLUMNS + (COMPARISON if options.against else [])
    print_row(columns)
    print("|---|---" + "|--:" * (len(columns) - 2) + "|")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options, Path(scratch))
        for case in (case for case in cases() if case.group in options.only):
            if case.is_shared and not (SHARED / "data").is_dir():
                print(f"Skipped {case.terrain}: there is no shared data in {SHARED}", file=sys.stderr)
            else:
                print_row(bench.row(case))
    return int(bench.wrong)


if __name__ == "__main__":
    sys.exit(main())
