"""A real scheduler with two worker processes gives the same bytes as threads."""

import logging
import os
import signal
import socket
import subprocess
import sys

import pytest

from lsss_bridge.sweeps import cluster
from support import FIXTURES, lsss

distributed = pytest.importorskip("distributed")

DEGREE_6 = FIXTURES / "paper" / "degree6.red"
COMMANDS = {
    "sweeps": ("solve", DEGREE_6, "--memory", "2M"),
    "images": ("solve", "-", "--solver", "modular"),
    "selective splitting": ("symmetries", "kontsevich.toml", "--degree", 8),
}
# Too many free unknowns for lifting, each in one value alone.
LONG = "".join(f"{10**20 + k}*x{k} + y{k} = 0\n" for k in range(70))


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "silence_logs": logging.CRITICAL,
        "local_directory": str(tmp_path_factory.mktemp("dask")),
    }
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as own,
        distributed.Client(own, set_as_default=False) as client,
    ):
        yield client


def tasks_done(client):
    return client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks)


@pytest.mark.parametrize("name", COMMANDS)
def test_the_same_bytes(client, name):
    before = tasks_done(client)
    result = lsss(*COMMANDS[name], "--scheduler", client.scheduler.address, stdin=LONG)
    assert (result.status, result.out) == (0, lsss(*COMMANDS[name], stdin=LONG).out)
    assert tasks_done(client) > before + 2


@pytest.mark.parametrize(("name", "moment"), [("sweeps", 2), ("selective splitting", 3)])
def test_the_same_bytes_when_a_worker_is_killed(client, monkeypatch, name, moment):
    client.wait_for_workers(2)
    real, calls, victims = cluster.Cluster.remove, [], sorted(client.run(os.getpid).values())

    def remove(*arguments):
        calls.append(real(*arguments))
        if len(calls) == moment:
            os.kill(victims[0], signal.SIGKILL)
        return calls[-1]

    monkeypatch.setattr(cluster.Cluster, "remove", remove)
    result = lsss(*COMMANDS[name], "--scheduler", client.scheduler.address)
    assert (result.status, result.out) == (0, lsss(*COMMANDS[name]).out)
    assert len(calls) > moment


def test_parameters_stay_on_this_machine(client):
    command = "symmetries", "sokolov-wolf.toml", "--degree", 3, "--strategy", "F"
    result = lsss(*command, "--scheduler", client.scheduler.address)
    assert result.out == lsss(*command).out
    assert "cannot be sent to the cluster" in result.err


def test_a_local_cluster_leaves_nothing_behind(tmp_path):
    command = [*map(str, COMMANDS["sweeps"]), "--scratch", tmp_path]
    result = subprocess.run(
        [sys.executable, "-m", "lsss_bridge", *command, "--workers", "2"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert (result.stdout, os.listdir(tmp_path)) == (lsss(*command).out, [])
    assert "bytes exchanged" in result.stderr


def test_ctrl_c_ends_a_local_cluster_quietly(tmp_path):
    """A terminal sends it to the whole group of processes."""
    command = "symmetries", "kontsevich.toml", "--degree", "14", "--workers", "2", "-v"
    with subprocess.Popen(
        [sys.executable, "-m", "lsss_bridge", *command],
        env=os.environ | {"TMPDIR": str(tmp_path)},
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert process.stderr.readline().startswith("round 1")
        os.killpg(process.pid, signal.SIGINT)
        said = [line for line in process.stderr.read().split("\n") if not line.startswith("round")]
    assert (process.returncode, "".join(said), os.listdir(tmp_path)) == (130, "interrupted", [])


def test_a_scheduler_that_is_not_there(monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE", 0.3)
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        result = lsss("solve", DEGREE_6, "--scheduler", f"tcp://127.0.0.1:{own.getsockname()[1]}")
    assert (result.status, result.out) == (2, "")
    assert "cannot reach the scheduler" in result.err


def test_samples_are_spread_over_the_workers(client, monkeypatch):
    monkeypatch.setattr("lsss_plugins.solvers.sampling.sampler._WORK_A_TASK", 1)
    command = "solve", FIXTURES / "ibp" / "bubble.kira", "--solver", "sampling", "--to", "text"
    before = tasks_done(client)
    result = lsss(*command, "--scheduler", client.scheduler.address)
    assert (result.status, result.out) == (0, lsss(*command).out)
    assert tasks_done(client) > before + 1
