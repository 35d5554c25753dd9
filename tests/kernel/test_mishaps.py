"""What goes wrong round the kernel ends the run, and never with a verdict."""

import os
import signal
import tempfile
import threading

import pytest

import optform
from engines import cramp, needs_kernel
from proofs import tower

pytestmark = needs_kernel


@pytest.fixture
def path(scratch, monkeypatch):
    """A valid proof of many blocks, which is longer than what is read ahead."""
    cramp(monkeypatch, block_size=1000, memory=100)
    return scratch("a.vipr", tower(300).text())


@pytest.mark.parametrize("jobs", [1, 3])
def test_a_file_that_is_cut_short_while_it_is_checked(path, jobs):
    verdict = optform.verify(path, jobs=jobs, progress=lambda *_: os.truncate(path, 2000))
    assert verdict.valid is None
    assert "changed while" in verdict.error.message


def test_a_row_that_is_changed_after_it_was_checked_proves_nothing(scratch):
    head = "VER 1.0 VAR 1 x INT 0 OBJ min 1 0 1 CON 1 1 c G 1 OBJ RTP range 9 inf SOL 0 DER 1 "
    path = scratch("a.vipr", head + "d G 1 OBJ { lin 1 0 1 } -1\n" + "%" * 100_000)
    os.utime(path, (0, 0))

    def change(done, total):
        with open(path, "r+") as file:
            file.write(head + "d G 9")

    assert optform.verify(path, progress=change).valid is None


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
def test_no_room_for_the_sets_of_assumptions(path, monkeypatch):
    with open("/dev/full", "r+b") as full:
        monkeypatch.setattr(tempfile, "TemporaryFile", lambda: full)
        verdict = optform.verify(path)
    assert verdict.valid is None
    assert "TMPDIR" in verdict.error.help


@pytest.mark.parametrize("jobs", [1, 3])
def test_progress_is_told_in_order_and_to_the_end(path, jobs):
    told = []
    assert optform.verify(path, jobs=jobs, progress=lambda *counts: told.append(counts)).valid
    assert len(told) > 20
    assert told == sorted(told)
    assert told[-1] == (1500, 1500)


def test_a_failure_in_any_thread_is_raised(path):
    def fail(done, total):
        if threading.current_thread() is not threading.main_thread():
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        optform.verify(path, jobs=3, progress=fail)


def test_ctrl_c_does_not_wait_for_another_thread(path):
    release, finished = threading.Event(), threading.Event()

    def interrupt_and_dawdle(done, total):
        if threading.current_thread() is not threading.main_thread():
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
            release.wait(30)
            finished.set()

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            optform.verify(path, jobs=2, progress=interrupt_and_dawdle)
        assert not finished.is_set()
    finally:
        release.set()
        signal.signal(signal.SIGINT, before)
