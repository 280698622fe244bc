"""The tiles and the samples of a siting on a Dask cluster of this machine."""

import json
import os
import signal
import subprocess
import warnings
from pathlib import Path

import numpy as np
import pytest
from dask.distributed import Client, LocalCluster, WorkerPlugin

import ridgeguard

ROWS, COLUMNS = np.mgrid[:48, :60]
GROUND = np.round(200 + 60 * (np.sin(COLUMNS / 2.1 + ROWS / 6) + np.cos(ROWS / 1.7) * np.sin(COLUMNS / 3.7)))
QUESTION = {"cell_size": 100, "observer_height": 20, "max_distance": 450, "tile_size": 16}


@pytest.fixture(scope="module")
def client():
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )
    with cluster, Client(cluster) as connected:
        yield connected


def test_a_worker_that_is_killed_in_mid_run_changes_nothing(client):
    class Killer(WorkerPlugin):
        """Kills the first worker that starts its eighth task."""

        def __init__(self, mark):
            self.mark, self.started = mark, 0

        def transition(self, key, start, finish, **_):
            self.started += finish == "executing"
            if self.started == 8 and not os.path.exists(self.mark):
                Path(self.mark).write_text(key)
                os.kill(os.getpid(), signal.SIGKILL)

    mark = Path("killed").resolve()
    client.register_plugin(Killer(str(mark)), name="killer")
    shared = ridgeguard.site(GROUND, client=client, **QUESTION)
    client.unregister_worker_plugin("killer")
    alone = ridgeguard.site(GROUND, **QUESTION)
    assert mark.read_text().startswith("work")
    assert (shared.towers, shared.lower_bound, shared.warnings) == (alone.towers, alone.lower_bound, [])
    assert shared.seen.all()
    assert ridgeguard.verify_towers(GROUND, shared, cell_size=100).valid


def test_the_samples_of_a_budget_are_shared_out_and_give_the_same_plan(client):
    question = {**QUESTION, "tile_size": None, "budget": 4, "samples": 2048}
    before = len(client.get_task_stream())
    shared, alone = ridgeguard.site(GROUND, client=client, **question), ridgeguard.site(GROUND, **question)
    assert len(client.get_task_stream()) > before
    assert (shared.towers, shared.share_bound, shared.warnings) == (alone.towers, alone.share_bound, [])


def test_the_command_takes_a_scheduler(client):
    flags = "--route examples/hills-road.gpx --observer-height 10m --max-distance 500m --tile-size 60 --json"
    command = ["ridgeguard", "site", "examples/hills.tif", *flags.split()]
    before = len(client.get_task_stream())
    shared = json.loads(
        subprocess.check_output([*command, "--scheduler", client.scheduler.address], timeout=300)
    )
    assert len(client.get_task_stream()) > before
    assert shared["guards"] == json.loads(subprocess.check_output(command))["guards"]


class Watched:
    """A client that counts the jobs of the final check, and may have the workers answer them wrongly."""

    def __init__(self, client, answer=None):
        self.client, self.answer, self.nthreads, self.checks = client, answer, client.nthreads, []

    def submit(self, work, job, **options):
        is_check = job.split(b"\n", 2)[1] == b"sight"
        if is_check and self.answer is not None:
            work, job = bytes, self.answer
        future = self.client.submit(work, job, **options)
        self.checks += [future] * is_check
        return future


@pytest.mark.parametrize("answer", [None, b"[]", b"garbled"])
def test_the_final_check_goes_to_the_workers_and_is_not_left_to_a_wrong_one(client, answer):
    watched = Watched(client, answer)
    shared, alone = ridgeguard.site(GROUND, client=watched, **QUESTION), ridgeguard.site(GROUND, **QUESTION)
    assert len(watched.checks) >= 6
    assert (shared.towers, shared.lower_bound, shared.warnings) == (alone.towers, alone.lower_bound, [])


class Failing:
    """A client whose cluster goes away after some tasks."""

    def __init__(self, client, tasks):
        self.client, self.tasks, self.nthreads = client, tasks, client.nthreads

    def submit(self, *arguments, **options):
        self.tasks -= 1
        if self.tasks < 0:
            raise ConnectionError("the scheduler is gone")
        return self.client.submit(*arguments, **options)


def test_a_cluster_that_fails_loses_no_work(client):
    with pytest.raises(ridgeguard.OptionError, match="the scheduler is gone"):
        ridgeguard.site(GROUND, client=Failing(client, 3), checkpoint="so-far.json", **QUESTION)
    assert json.loads(Path("so-far.json").read_text())["guards"]
    with pytest.warns(ridgeguard.RidgeguardWarning, match="ended early, with the best plan so far"):
        siting = ridgeguard.site(GROUND, client=Failing(client, 12), checkpoint="so-far.json", **QUESTION)
    assert siting.share == 1
    with pytest.raises(TypeError, match="client must be"):
        ridgeguard.site(GROUND, client="127.0.0.1:8786", **QUESTION)


def test_a_cluster_without_workers_says_so_and_keeps_to_the_time_limit(caplog, monkeypatch):
    monkeypatch.setattr("ridgeguard._cluster.REMINDER", 0.2)
    cluster = LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with cluster, Client(cluster, set_as_default=False) as idle, warnings.catch_warnings():
        warnings.simplefilter("ignore", ridgeguard.RidgeguardWarning)
        siting = ridgeguard.site(GROUND, client=idle, time_limit=1, **QUESTION)
    assert siting.stopped == "time_limit"
    assert caplog.text.count("the Dask cluster has no workers") > 1
