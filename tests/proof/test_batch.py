"""Many certificates: folders, a pool of processes, and a Dask cluster.

A named pipe in the place of a certificate holds its worker for as long as a test needs.
"""

import contextlib
import gzip
import json
import multiprocessing
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from optform.proof.batch import verify_each
from support import FIXTURES, run

KNAPSACK = (FIXTURES / "vipr/knapsack.vipr").read_text()
FALSE = KNAPSACK.replace("value L 8", "value L 7")

needs_pipes = pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="there are no named pipes")


@pytest.fixture
def folder(scratch):
    scratch("proofs/bad.vipr", FALSE)
    scratch(
        "proofs/deep/parity.vipr.gz", gzip.compress((FIXTURES / "vipr/parity.vipr").read_bytes())
    )
    scratch("proofs/empty.vipr", "")
    scratch("proofs/good.vipr", KNAPSACK)
    scratch("proofs/good.vipr_ori", "a side file")
    scratch("proofs/notes.txt", "no certificate")
    return "proofs"


def outcomes(result):
    return [(line["file"], line["valid"]) for line in map(json.loads, result.stdout.splitlines())]


def test_a_folder_gives_a_table_whatever_the_jobs(folder, snapshot):
    alone, pooled = (run("verify", folder, "--jobs", jobs) for jobs in (1, 3))
    assert (alone.exit_code, pooled.exit_code) == (1, 1)
    assert alone.stdout == pooled.stdout == snapshot


def test_json_has_a_line_for_each_file_in_order(folder):
    assert outcomes(
        run("verify", "--json", "--jobs", 2, "proofs/good.vipr", "proofs/deep", "gone")
    ) == [
        ("proofs/good.vipr", True),
        ("proofs/deep/parity.vipr.gz", True),
        ("gone", None),
    ]


def test_a_folder_without_certificates_is_no_pass(scratch):
    scratch("proofs/notes.txt", "")
    result = run("verify", "proofs")
    assert result.exit_code == 2
    assert "there is no `.vipr` file" in result.stderr


def test_standard_input_beside_a_file(folder):
    result = run("verify", "--json", "--jobs", 2, "-", "proofs/bad.vipr", input=KNAPSACK)
    assert outcomes(result) == [("<stdin>", True), ("proofs/bad.vipr", False)]


def test_workers_are_given_the_model(folder):
    assert run("convert", "proofs/good.vipr", "model.lp").exit_code == 0
    files = ["proofs/good.vipr", "proofs/deep/parity.vipr.gz"]
    result = run("verify", "--json", "--jobs", 2, "--model", "model.lp", *files)
    assert outcomes(result) == list(zip(files, [True, False], strict=True))
    assert os.getcwd() not in result.stdout


@needs_pipes
def test_a_killed_worker_gives_no_verdict(scratch):
    os.mkfifo("held.vipr")
    others = set(multiprocessing.active_children())

    def kill():
        with open("held.vipr", "w"):  # returns once a worker has opened it too
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()

    with ThreadPoolExecutor() as threads:
        threads.submit(kill)
        result = run("verify", "--json", "--jobs", 2, scratch("good.vipr", KNAPSACK), "held.vipr")
    assert result.exit_code == 2
    assert outcomes(result)[1] == ("held.vipr", None)
    assert "the worker died" in result.stdout


@needs_pipes
@pytest.mark.parametrize(("ending", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_workers_end_with_the_command(ending, status, scratch):
    os.mkfifo("held.vipr")
    command = [sys.executable, "-m", "optform", "verify", "--jobs", "2", "held.vipr", "held.vipr"]
    with (
        subprocess.Popen(
            command,
            stdout=subprocess.PIPE,
        ) as process,
        open("held.vipr", "w"),
    ):
        process.send_signal(getattr(signal, ending))
        # The workers share the output, so it ends only when they have.
        assert process.communicate(timeout=60)[0] == b""
    assert process.returncode == status


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        yield cluster


def test_a_cluster_gives_the_same_table(cluster, folder):
    result = run("verify", folder, "--scheduler", cluster.scheduler_address)
    assert (result.exit_code, result.stdout) == (1, run("verify", folder).stdout)


def test_waiting_for_workers_is_said(folder):
    distributed = pytest.importorskip("distributed", reason="Dask is not installed")
    options = {"n_workers": 0, "processes": False, "protocol": "tcp", "dashboard_address": None}
    with distributed.LocalCluster(host="127.0.0.1", **options) as empty:
        notes, paths = [], [str(next(Path(folder).rglob("*.vipr")))]

        def told(note):
            notes.append(note.message)
            empty.scale(1)

        (verdict,) = verify_each(paths, empty.scheduler_address, 1, told)
    assert notes == ["the scheduler has no workers; waiting for one to join"]
    assert verdict.valid is not None


def holders(cluster, path):
    """The process ids of the cluster's workers that have the file open."""
    for pid in [nanny.pid for nanny in cluster.workers.values()]:
        for descriptor in Path(f"/proc/{pid}/fd").glob("*"):
            with contextlib.suppress(OSError):
                if descriptor.samefile(path):
                    yield pid


@needs_pipes
@pytest.mark.skipif(not os.path.isdir("/proc/self/fd"), reason="open files cannot be listed")
def test_a_file_whose_worker_is_killed_midway_is_checked_afresh(cluster, scratch):
    os.mkfifo("held.vipr")

    def kill():
        with open("held.vipr", "w") as pipe:
            pipe.write(KNAPSACK)
            pipe.flush()
            while not (pid := next(holders(cluster, "held.vipr"), None)):
                pass
            # The first attempt has a valid text, and the second a false one.
            os.replace(scratch("next", FALSE), "held.vipr")
            os.kill(pid, signal.SIGKILL)

    files = [scratch("good.vipr", KNAPSACK), "held.vipr"]
    with ThreadPoolExecutor() as threads:
        killing = threads.submit(kill)
        result = run("verify", "--json", "--scheduler", cluster.scheduler_address, *files)
        killing.result()
    assert outcomes(result) == [("good.vipr", True), ("held.vipr", False)]


def test_a_scheduler_without_dask(folder, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = run("verify", folder, "--scheduler", "unused")
    assert result.exit_code == 2
    assert "optform[cluster]" in result.stderr
