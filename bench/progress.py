#!/usr/bin/env python3
"""Draw how the plan and the bound of a siting draw together with time, beside greedy. Prints an SVG."""

import argparse
import json
import math
import sys
import tempfile
from html import escape
from pathlib import Path
from typing import NamedTuple

from grids import GRIDS, MASTS, built
from run import measure

LIMITS = [0, 1, 2, 4, 8, 16, 32]
WIDTH, HEIGHT, LEFT, TOP, RIGHT, BOTTOM = 720, 360, 60, 40, 640, 310


class Point(NamedTuple):
    """What one run came to."""

    seconds: float
    plan: int
    bound: int


def run(command: list[str | Path]) -> Point:
    with tempfile.TemporaryDirectory() as folder:
        saved = Path(folder) / "plan.json"
        seconds, answer = measure(command, saved).seconds, json.loads(saved.read_text())
    return Point(seconds, answer["count"], answer["lower_bound"])


def drawing(title: str, search: list[Point], greedy: Point) -> str:
    """Returns the chart, with time on a logarithmic axis."""
    times = [point.seconds for point in [*search, greedy]]
    first, last = math.floor(math.log2(min(times))), math.ceil(math.log2(max(times)))
    most = max(point.plan for point in [*search, greedy])
    step: int = next(
        size * 10**power for power in range(9) for size in (1, 2, 5) if 6 * size * 10**power >= most
    )
    top = step * math.ceil(most / step)

    def x(seconds: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * (math.log2(seconds) - first) / (last - first), 1)

    def y(towers: int) -> float:
        return round(BOTTOM - (BOTTOM - TOP) * towers / top, 1)

    def text(at_x: float, at_y: float, words: str, anchor: str, colour: str = "#333") -> str:
        return f'<text x="{at_x}" y="{at_y}" text-anchor="{anchor}" fill="{colour}">{escape(words)}</text>'

    marks = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>', text(LEFT, 22, title, "start")]
    for towers in range(0, top + 1, step):
        marks += [f'<path d="M{LEFT} {y(towers)}H{RIGHT}" stroke="#ddd"/>']
        marks += [text(LEFT - 8, y(towers) + 4, str(towers), "end")]
    marks += [text(x(2**power), BOTTOM + 20, f"{2**power:g} s", "middle") for power in range(first, last + 1)]
    series = [
        ("plan", "#0072b2", [(point.seconds, point.plan) for point in search]),
        ("bound", "#009e73", [(point.seconds, point.bound) for point in search]),
        ("greedy", "#d55e00", [(greedy.seconds, greedy.plan)]),
    ]
    for name, colour, points in series:
        line = " ".join(f"{x(seconds)},{y(towers)}" for seconds, towers in points)
        marks += [f'<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="2"/>']
        marks += [f'<circle cx="{x(at)}" cy="{y(towers)}" r="3.5" fill="{colour}"/>' for at, towers in points]
        seconds, towers = points[-1]
        marks += [text(x(seconds) + 8, y(towers) + 4, f"{name} {towers}", "start", colour)]
    root = f'xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif"'
    return "\n".join([f'<svg {root} font-size="13">', *marks, "</svg>"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", nargs="?", type=Path, default=GRIDS / "nice-300.tif")
    parser.add_argument("--binary", type=Path, help="by default a release build is made")
    options = parser.parse_args()
    command: list[str | Path] = [built(options.binary), "site", options.model, "--earth", "flat", "--json"]
    command += MASTS.split()
    search = [run([*command, "--time-limit", str(limit)]) for limit in LIMITS]
    title = f"Towers for {options.model.stem}, against the time of the whole process"
    print(drawing(title, search, run([*command, "--method", "greedy"])))
    return 0


if __name__ == "__main__":
    sys.exit(main())
