"""The count of threads, the GIL, and forks."""

import ctypes.util
import multiprocessing
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import inplace_layout as il
import numpy as np
import pytest


@pytest.fixture(autouse=True)
def three_threads():
    il.set_num_threads(3)
    yield
    il.set_num_threads(0)


def transposes_correctly(rows):
    a = np.arange(rows * 601).reshape(rows, 601)
    expected = a.T.copy()
    return np.array_equal(il.transpose_inplace(a), expected)


def counts(setting, *steps):
    """The count in a new process, at first and after each step."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith("OMP_")}
    if setting is not None:
        environment["OMP_NUM_THREADS"] = setting
    steps = ("import os, inplace_layout as il", *steps)
    code = "".join(f"{step}; print(il.get_num_threads())\n" for step in steps)
    printed = subprocess.check_output([sys.executable, "-c", code], env=environment)
    return list(map(int, printed.split()))


def test_the_default_count():
    cores = os.sched_getaffinity(0)
    assert counts(None, f"os.sched_setaffinity(0, [{min(cores)}])") == [len(cores), 1]
    assert counts("many") == [len(cores)]
    assert counts("5,2", "il.set_num_threads(7)", "il.set_num_threads(0)") == [5, 7, 5]


@pytest.mark.skipif(not ctypes.util.find_library("gomp"), reason="needs an OpenMP runtime")
@pytest.mark.parametrize("first", ["", "import inplace_layout as il; il.get_num_threads(); "])
def test_a_hidden_openmp_runtime_does_not_take_the_cores(first):
    """It binds the main thread as it loads, and its symbols are as private as a package's."""
    code = first + (
        f"import ctypes, os; ctypes.CDLL({ctypes.util.find_library('gomp')!r}); "
        "import inplace_layout as il; print(len(os.sched_getaffinity(0)), il.get_num_threads())"
    )
    environment = {"PYTHONPATH": os.pathsep.join(sys.path), "OMP_PROC_BIND": "true"}
    printed = subprocess.check_output([sys.executable, "-c", code], env=environment).split()
    assert list(map(int, printed)) == [1, len(os.sched_getaffinity(0))]


DAEMONS = """
import threading, time, numpy as np, inplace_layout as il

class Slow(np.ndarray):
    def __array_finalize__(self, model):
        time.sleep(0.001)

class Linger:
    def __del__(self, sleep=time.sleep):
        sleep(0.1)  # The interpreter is exiting by now, and the daemons ask for the GIL.

def repeat(call, a):
    while True:
        call(a)
        started.release()

started = threading.Semaphore(0)
large = np.zeros((500, 501))
for work in [(il.transpose_copy, large), (il.transpose_inplace, large.copy()),
             (il.transpose_inplace, np.zeros((2, 3)).view(Slow))]:
    threading.Thread(target=repeat, args=work, daemon=True).start()
for _ in range(30):
    started.acquire()
np.linger = Linger()
"""


def test_the_interpreter_may_exit_while_daemons_are_inside_calls():
    for _ in range(2):
        result = subprocess.run([sys.executable, "-c", DAEMONS], capture_output=True, timeout=120)
        assert (result.returncode, result.stderr) == (0, b"")


def test_a_bad_count_is_refused():
    with pytest.raises(ValueError, match="-1 threads"):
        il.set_num_threads(-1)
    assert il.get_num_threads() == 3


def test_callers_may_run_at_once():
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(transposes_correctly, range(100, 900, 25)))


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_child_works():
    assert transposes_correctly(700)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert all(pool.map_async(transposes_correctly, [700, 800]).get(120))


@pytest.mark.parametrize("call", [il.transpose_inplace, il.transpose_copy])
def test_the_gil_is_released(call):
    """With switching turned off, the other thread runs only if a call lets go of the GIL."""
    a = np.zeros((1000, 1001))
    go, ran = threading.Event(), threading.Event()
    other = threading.Thread(target=lambda: go.wait() and ran.set())
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        assert any(call(a) is not None and ran.is_set() for _ in range(2000))
    finally:
        sys.setswitchinterval(interval)
        other.join()
