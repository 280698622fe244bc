#!/usr/bin/env python3
"""Time siting on elevation models beside greedy.

Prints a Markdown table, and exits with 1 if a plan fails `verify` or misses a known optimum.
Rows that need the shared data are left out if it is missing, and named on standard error.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from run import ROOT, SHARED, TARGET, measure

GRIDS = SHARED / "data" / "grids"
MASTS = "--observer-height 30m --target-height 2m --max-distance 5km"
TALL_MASTS = "--observer-height 40m --target-height 2m --max-distance 8km"
ROUTE_MASTS = "--observer-height 10m --target-height 1.5m --max-distance 5km"
ROUTE_OPTIMA = {"cg2": (10, 5, 3), "cg3": (11, 5, 3), "trail": (17, 11, 7)}


@dataclass(frozen=True)
class Case:
    """One siting, on a flat earth."""

    group: str
    label: str
    model: Path
    flags: list[str]
    optimum: int | None = None


def cases() -> list[Case]:
    """Returns every siting."""

    def area(group: str, name: str, goal: str = "", masts: str = MASTS, optimum: int | None = None) -> Case:
        label = f"{name}, `{goal}`" if goal else name
        return Case(group, label, GRIDS / f"{name}.tif", f"{masts} {goal}".split(), optimum)

    def route(name: str, within: str, optimum: int) -> Case:
        flags = [*ROUTE_MASTS.split(), "--route", str(GRIDS / f"andorra-{name}.gpx"), "--within", within]
        return Case(
            "routes", f"andorra-{name}, `--within {within}`", GRIDS / "andorra-30m.tif", flags, optimum
        )

    return [
        Case("example", "examples/hills.tif", ROOT / "examples" / "hills.tif", MASTS.split()),
        *(
            route(name, within, optimum)
            for name, optima in ROUTE_OPTIMA.items()
            for within, optimum in zip(("0", "300m", "2km"), optima, strict=True)
        ),
        area("areas", "nice-100", optimum=22),
        area("areas", "nice-300"),
        area("areas", "nice-300", "--share 95%"),
        area("areas", "nice-300", "--budget 30"),
        area("large", "franconia-90m", masts=TALL_MASTS),
        area("large", "mackay"),
        area("longer", "nice-300", "--time-limit 150"),
        area("longer", "franconia-90m", "--time-limit 150", TALL_MASTS),
    ]


def result(answer: dict[str, Any]) -> tuple[str, str]:
    """Returns what a plan achieves and what is proved: a share under a budget, and else a count."""
    coverage = answer["coverage"]
    if "share_bound" in coverage:
        return f"{coverage['share']:.2%}", f"{coverage['share_bound']:.2%}"
    return str(answer["count"]), str(answer["lower_bound"])


def siting(case: Case, binary: Path, with_greedy: bool, scratch: Path) -> list[str]:
    """Runs a case, and returns its cells."""
    plan, other = scratch / "plan.json", scratch / "other"
    command: list[str | Path] = [binary, "site", case.model, "--earth", "flat", "--json", *case.flags]
    run = measure(command, plan)
    if run.code != 0 or measure([binary, "verify", plan], other).code != 0:
        return [case.label, "WRONG"]
    answer = json.loads(plan.read_text())
    if case.optimum is not None and (answer["status"], answer["count"]) != ("optimal", case.optimum):
        return [case.label, "WRONG"]
    cells = [case.label, f"{answer['coverage']['required_cells']:,}", *result(answer)]
    cells += [f"{run.seconds:.3g}", f"{run.megabytes:.0f}"]
    if not with_greedy:
        return [*cells, "", ""]
    greedy = measure([*command, "--method", "greedy"], other)
    return [*cells, result(json.loads(other.read_text()))[0], f"{greedy.seconds:.3g}"]


def print_row(cells: list[str]) -> bool:
    """Prints a row of a table, and tells whether it is right."""
    print("|", " | ".join(cells), "|", flush=True)
    return "WRONG" not in cells


def print_header(*titles: str) -> None:
    print(f"\n| {' | '.join(titles)} |\n|---|{'--:|' * (len(titles) - 1)}")


def is_at_hand(model: Path) -> bool:
    if not model.exists():
        print(f"left out for want of the shared data: {model.name}", file=sys.stderr)
    return model.exists()


def arguments(description: str | None, groups: list[str], usual: list[str]) -> argparse.ArgumentParser:
    """Returns the flags that all benchmarks on models have."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--only", nargs="+", choices=groups, default=usual, help="the groups of rows to run")
    parser.add_argument("--binary", type=Path, help="by default a release build is made")
    return parser


def built(binary: Path | None) -> Path:
    """Returns the command that was named, or else builds one."""
    if binary is None:
        subprocess.run([ROOT / "scripts" / "run", "--version"], check=True, stdout=sys.stderr)
    return (binary or TARGET / "release" / "ridgeguard").resolve()


def main() -> int:
    groups = ["example", "routes", "areas", "large"]
    parser = arguments(__doc__, [*groups, "longer"], groups)
    parser.add_argument("--no-greedy", action="store_true", help="greedy takes minutes on the large models")
    options = parser.parse_args()
    binary = built(options.binary)
    print_header("case", "cells to see", "plan", "bound", "seconds", "MB", "greedy", "greedy s")
    with tempfile.TemporaryDirectory() as folder:
        sitings = [case for case in cases() if case.group in options.only and is_at_hand(case.model)]
        rows = [print_row(siting(case, binary, not options.no_greedy, Path(folder))) for case in sitings]
    return 0 if all(rows) else 1


if __name__ == "__main__":
    sys.exit(main())
