"""The benchmark's rows."""

from collections.abc import Iterator
from dataclasses import dataclass

from shapes import SHAPES

CLASSES = ("walk", "sinewalk", "parabolawalk", "concavevalleys")
VERTEX = ("--guards", "vertex")
MASTS = ("--observer-height", "10")
MILLION = 10**6


@dataclass(frozen=True)
class Case:
    """One row: a terrain, the flags to solve it with, and what is expected of the run."""

    group: str
    terrain: str
    """A class of `ridgeguard generate`, a shape, or with no size a file of the shared data."""
    size: int = 0
    flags: tuple[str, ...] = ()
    count: int | None = None
    """The optimum, if it is known from elsewhere."""
    is_exact: bool = True
    """Whether the method must prove its answer optimal."""
    is_shared: bool = False
    """Whether the terrain comes from the shared data, or from its generator."""


def cases() -> Iterator[Case]:
    """Lists the rows in the order in which they run."""
    for name in ("walk", "concavevalleys"):
        yield Case("small", name, 1000)
    for name in CLASSES:
        for flags in ((), VERTEX):
            yield Case("million", name, MILLION, flags)
    yield Case("million", "survey", MILLION)
    for name in ("bowl", "flat"):
        yield Case("million", name, MILLION, count=1)
    yield Case("huge", "walk", 10 * MILLION)
    for guards in (VERTEX, ()):
        dense = (*guards, "--cover", "vertices")
        yield Case("dense", "blancmangeflipped", 65537, dense, count=329 if guards else None)
    yield Case("towers", "survey", 10**5, MASTS)
    yield Case("towers", "survey", 10**5, (*MASTS, "--redundancy", "2"))
    yield Case("towers", "survey", 3000, (*MASTS, "--budget", "5"))
    road = "real/routes/via-aurelia.gpx"
    yield Case("towers", road, 0, (*MASTS, "--max-distance", "5km"), count=347, is_shared=True)
    yield Case("towers", "survey", MILLION, MASTS)
    for reach in ("5km", "500m"):
        yield Case("goals", road, 0, (*MASTS, "--max-distance", reach, "--anywhere"), is_shared=True)
    yield Case("goals", road, 0, (*MASTS, "--max-distance", "5km", "--share", "99%"), is_shared=True)
    for name, budget in (("survey", (*MASTS, "--budget", "30")), ("walk", ("--budget", "1000"))):
        yield Case("goals", name, 10**5, (*budget, "--time-limit", "9"), is_exact=False)
    yield Case("goals", "concavevalleys", MILLION, (*VERTEX, "--time-limit", "1"), is_exact=False)
    for name in SHAPES:
        if name != "flat":
            yield Case("awkward", name, 10**5)
    for name in ("walk", "sinewalk", "concavevalleys"):
        yield Case("methods", name, 10**5)
        if name != "concavevalleys":
            yield Case("methods", name, 10**5, ("--method", "paper"))
        for flags in (("--swap-size", "2"), ("--method", "greedy")):
            yield Case("methods", name, 10**5, flags, is_exact=False)
    yield Case("methods", "concavevalleys", 10**5, ("--swap-size", "5"), is_exact=False)
    for name in CLASSES:
        for flags in ((), VERTEX):
            yield Case("known", name, MILLION, flags, is_shared=True)
