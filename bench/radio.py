#!/usr/bin/env python3
"""Time relays on profiles and on elevation models, and towers that must be linked.

Prints a Markdown table, and exits with 1 if an answer fails `verify` or misses a known optimum.
Rows that need the shared data are left out if it is missing, and named on standard error.
"""

import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from grids import GRIDS, MASTS, arguments, built, is_at_hand, print_header, print_row
from run import ROOT, SHARED, measure

REAL = SHARED / "data" / "real"
EXAMPLES = ROOT / "examples"
LORA = "--observer-height 10m --frequency 868MHz"
SETTINGS = [
    "--observer-height 10m",
    "--observer-height 10m --frequency 5.8GHz",
    LORA,
    "--observer-height 30m --frequency 868MHz",
    "--observer-height 5m --frequency 144MHz",
]
OPTIMA = {"itu_p1812_rburg.csv": (3, 6, 22, 4, 462), "itu_p452_land_70km.csv": (4, 5, 10, 3, 376)}
SIZES = {"hills": (160, 240), "nice-300": (300, 300), "andorra-30m": (900, 1000)}
"""The rows and columns of each model."""
CORNERS = ((0.02, 0.02), (0.02, 0.98), (0.98, 0.98))


@dataclass(frozen=True)
class Case:
    """One search. On a model, `nodes` are shares of the way down and across; `site` covers them."""

    group: str
    ground: Path
    flags: str
    what: str = ""
    nodes: tuple[tuple[float, float], ...] = ()
    optimum: int | None = None
    command: str = "relay"


def cases(survey: Path) -> list[Case]:
    """Returns every search."""
    hops = f"{LORA} --max-hop 10km"
    layouts = {
        "north-west to south-east": ((0, 0), (1, 1)),
        "south-west to north-east": ((1, 0), (0, 1)),
        "16 nodes": tuple((row / 4 + 0.125, column / 4 + 0.125) for row in range(4) for column in range(4)),
    }
    models = {
        "example": [EXAMPLES / "hills.tif"],
        "models": [GRIDS / "nice-300.tif", GRIDS / "andorra-30m.tif"],
    }
    linked = f"{MASTS} --linked --frequency 5.8GHz --max-hop 5km"
    far_apart = "--observer-height 10m --max-distance 1km --linked --frequency 5.8GHz --max-hop 3km"
    return [
        *(
            Case("profiles", REAL / "tables" / name, flags, optimum=optimum)
            for name, optima in OPTIMA.items()
            for flags, optimum in zip(SETTINGS, optima, strict=True)
        ),
        *(Case("profiles", REAL / "routes" / "via-aurelia.gpx", flags) for flags in SETTINGS[:3:2]),
        *(Case("profiles", survey, f"{flags} --x-unit m --y-unit m") for flags in SETTINGS[:3:2]),
        *(
            Case(group, model, hops, what, nodes)
            for group, paths in models.items()
            for model in paths
            for what, nodes in layouts.items()
        ),
        *(
            Case("linked", GRIDS / f"{name}.tif", linked, "`site`", command="site")
            for name in ("nice-100", "nice-300")
        ),
        Case(
            "linked",
            GRIDS / "andorra-30m.tif",
            far_apart,
            "`site` for three corners",
            CORNERS,
            command="site",
        ),
    ]


def search(case: Case, binary: Path, scratch: Path) -> list[str]:
    """Runs a case, and returns its cells."""
    saved, nodes = scratch / "answer.json", scratch / "nodes.csv"
    command: list[str | Path] = [binary, case.command, case.ground, "--json", *case.flags.split()]
    if case.nodes:
        rows, columns = SIZES[case.ground.stem]
        cells = (
            f"{round(down * (rows - 1))},{round(across * (columns - 1))}\n" for down, across in case.nodes
        )
        nodes.write_text("row,column\n" + "".join(cells))
        command += ["--nodes" if case.command == "relay" else "--targets", nodes]
    label = [", ".join(filter(None, [case.ground.stem, case.what])), f"`{case.flags}`"]
    run = measure(command, saved)
    if run.code != 0 or measure([binary, "verify", saved], scratch / "other").code != 0:
        return [*label, "WRONG"]
    answer = json.loads(saved.read_text())
    if case.optimum is not None and (answer["status"], answer["count"]) != ("optimal", case.optimum):
        return [*label, "WRONG"]
    margin = f"{min(link['margin'] for link in answer['links']):.3f}"
    figures = [answer["count"], answer["lower_bound"], margin, f"{run.seconds:.3g}", f"{run.megabytes:.0f}"]
    return [*label, *map(str, figures)]


def main() -> int:
    groups = ["profiles", "example", "models", "linked"]
    options = arguments(__doc__, groups, groups).parse_args()
    binary = built(options.binary)
    print_header("ground", "flags", "count", "bound", "worst margin m", "seconds", "MB")
    with tempfile.TemporaryDirectory() as folder:
        survey = Path(folder) / "survey 100,000.terrain"
        survey.write_bytes(subprocess.check_output([binary, "generate", "survey", "100000"]))
        chosen = [case for case in cases(survey) if case.group in options.only and is_at_hand(case.ground)]
        rows = [print_row(search(case, binary, Path(folder))) for case in chosen]
    return 0 if all(rows) else 1


if __name__ == "__main__":
    sys.exit(main())
