"""Real signals, during long calls and in the midst of short ones."""

import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

import prefmoo_lite as pm
from tests.helpers import ROOT, curve, make, on_sphere, own_problem

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
# Each call would take far longer than the test waits for it to end.
LONG_CALLS = {
    "stcd": "pm.prune_stcd(on_sphere(400_000, 12), 9)",
    "stcd by boxes": "pm.prune_stcd(on_sphere(1_500_000, 5), 9)",
    "spea2": "pm.prune_spea2(on_sphere(400_000, 12), 9)",
    "spea2 by boxes": "pm.prune_spea2(on_sphere(1_500_000, 5), 9)",
    "asa": "pm.prune_asa(np.linspace((0, 1), (1, 0), 1_000_000), 1.0)",
    "k-means": "pm.prune_kmeans(on_sphere(200_000, 8), 100_000)",
    "nondominated": "pm.nondominated(on_sphere(400_000, 12))",
    "hypervolume": "pm.metrics.hypervolume(on_sphere(900, 12), [2] * 12)",
    "estimate": "pm.metrics.hypervolume_estimate(on_sphere(200_000), [2] * 3, samples=10**6)",
    "gd": "pm.metrics.gd(on_sphere(500_000), on_sphere(500_000, seed=1))",
    "igd_plus": "pm.metrics.igd_plus(on_sphere(300_000), on_sphere(300_000, seed=1))",
    "a huge generation": "pm.optimize(pm.get_problem('zdt1'), pm.SPEA2(pop_size=200_000), 9, 1)",
    "a huge MOEA/D": "pm.optimize(pm.get_problem('zdt1'), pm.MOEAD(pop_size=100_000, "
    "neighbor_mating=0.0), 9, 1)",
}
# The signal waits until the native code has been at work for a while: its caller's line stays put.
_INTERRUPT_WHEN_BUSY = """
import os, signal, sys, threading, time
import numpy as np, prefmoo_lite as pm
from numba.core.compiler_lock import global_compiler_lock
from tests.helpers import on_sphere

def places():
    me = threading.get_ident()
    return [frame.f_code for thread, frame in sys._current_frames().items() if thread != me]

def interrupt():
    busy_since, seen = time.process_time(), None
    while time.process_time() - busy_since < 0.5:
        time.sleep(0.02)
        with global_compiler_lock:
            now = places()
        working = len(now) > 1 and now[-1] == seen
        busy_since, seen = busy_since if working else time.process_time(), now[-1]
    os.kill(os.getpid(), signal.SIGINT)

threading.Thread(target=interrupt, daemon=True).start()
try:
    {call}
except KeyboardInterrupt:
    print("stopped", pm.nondominated([(0, 1), (1, 0), (1, 1)]), flush=True)
    os._exit(0)
"""
_MANY_INTERRUPTS = """
import os, random, signal, threading
import numpy as np, prefmoo_lite as pm
from tests.helpers import on_sphere, own_problem

problem, method, F = {problem}, {method}, on_sphere(300)
expected = pm.optimize(problem, method, 3, seed=1)
run, rows = pm.Run(problem, method, seed=1), pm.prune_stcd(F, 9)
random.seed(1)
for k in range(60):
    try:
        threading.Timer(random.uniform(0.001, 0.01), os.kill, (os.getpid(), signal.SIGINT)).start()
        while k % 3 == 0:
            assert (pm.prune_stcd(F, 9) == rows).all()
        run.advance(10**9)
    except KeyboardInterrupt:
        pass
assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
whole = pm.optimize(problem, method, run.generation + 3, seed=1)
print(np.array_equal(run.advance(3).population.F, whole.population.F))
"""


def python(code, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code],
        cwd=ROOT,
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=150,
    )
    assert done.returncode == 0, done.stderr[-2000:]
    return done.stdout.strip()


@pytest.mark.parametrize("name", LONG_CALLS)
def test_a_signal_ends_a_long_call(name):
    assert python(_INTERRUPT_WHEN_BUSY.format(call=LONG_CALLS[name])) == "stopped [0 1]"


@pytest.mark.parametrize(
    ("problem", "method"),
    [
        ("pm.get_problem('zdt1')", "pm.NSGA2()"),
        ("pm.get_problem('zdt1')", "pm.MOEAD()"),
        ("own_problem()", "pm.WASFGA(reference_point=(0.4, 0.4))"),
        ("own_problem()", "pm.InteractiveMOEAD(reference_point=(0.4, 0.4), pop_size=20)"),
    ],
)
def test_a_run_goes_on_as_if_never_interrupted(problem, method):
    assert python(_MANY_INTERRUPTS.format(problem=problem, method=method)) == "True"


def test_the_command_stops_while_it_compiles(tmp_path):
    np.savetxt(tmp_path / "front.txt", on_sphere(60_000))
    cache = tmp_path / "cache"
    command = [sys.executable, "-m", "prefmoo_lite", "prune", tmp_path / "front.txt"]
    with subprocess.Popen(
        [*command, "--method", "stcd", "--keep", "9"],
        cwd=ROOT,
        env=os.environ | {"NUMBA_CACHE_DIR": str(cache)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        while not list(cache.rglob("*.nbc")):
            assert process.poll() is None
            time.sleep(0.02)
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate(timeout=60)
    assert (process.returncode, output) == (130, "") and errors.endswith("prefmoo: interrupted\n")


def test_a_terminal_shows_the_progress_of_a_long_job():
    import pty

    job = "from prefmoo_lite._interrupt import slices; import time\n"
    job += "for _ in slices(20_000, 'pruning'): time.sleep(0.08)"
    ours, theirs = pty.openpty()
    environment = os.environ | {"TQDM_NCOLS": "80", "TQDM_NROWS": "24"}
    subprocess.run(
        [sys.executable, "-c", job], cwd=ROOT, stderr=theirs, env=environment, check=True
    )
    assert b"/20000" in os.read(ours, 4096)
    assert subprocess.run([sys.executable, "-c", job], cwd=ROOT, capture_output=True).stderr == b""


_ANY_HANDLER = """
import os, random, signal, subprocess, sys
import numpy as np, prefmoo_lite as pm
from tests.helpers import on_sphere, own_problem

class Late(Exception):
    pass

def handler(number, frame):
    raise kind

F, problem, method = on_sphere(50), own_problem(), pm.WASFGA(reference_point=(.4, .4), pop_size=8)
rows, run = pm.prune_stcd(F, 9), pm.Run(problem, method, seed=1)
run.advance(30)
random.seed(1)
send = '''import os, sys, time
for line in sys.stdin:
    process, number, delay = line.split()
    time.sleep(float(delay))
    os.kill(int(process), int(number))
'''
sender = subprocess.Popen([sys.executable, "-c", send], stdin=subprocess.PIPE)
for k in range(360):
    number = (signal.SIGALRM, signal.SIGTERM, signal.SIGUSR1)[k % 3]
    kind = (Late, TimeoutError, SystemExit, KeyboardInterrupt, RuntimeError)[k % 5]
    signal.signal(number, handler)
    delay = random.uniform(0.0002, 0.002)
    try:
        if number == signal.SIGALRM:
            signal.setitimer(signal.ITIMER_REAL, delay)
        else:
            # From another process: a thread would get its turn only at certain places.
            os.write(sender.stdin.fileno(), f"{os.getpid()} {int(number)} {delay}\\n".encode())
        while k % 2:
            assert (pm.prune_stcd(F, 9) == rows).all()
        run.advance(10**9)
    except kind:
        pass
    assert signal.getsignal(number) is handler
whole = pm.optimize(problem, method, run.generation + 3, seed=1)
print(np.array_equal(run.advance(3).population.F, whole.population.F))
"""


def test_any_signal_gives_its_handlers_exception():
    assert python(_ANY_HANDLER) == "True"


@pytest.fixture
def handlers_put_back():
    usual = {n: signal.getsignal(n) for n in (signal.SIGINT, signal.SIGTERM, signal.SIGALRM)}
    yield
    signal.alarm(0)
    for number, handler in usual.items():
        signal.signal(number, handler)


def signalling(number, **options):
    """A problem that gets the signal while it evaluates some of its designs."""

    def f(x):
        if x[1] > 0.7:
            signal.raise_signal(number)
        return curve(x[None])[0]

    return own_problem(f, vectorized=False, **options)


def raising(error):
    def handler(number, frame):
        raise error

    return handler


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
@pytest.mark.parametrize("successor", [signal.SIG_IGN, lambda *_: None])
def test_a_handler_that_replaces_itself_stays_replaced(name, successor, handlers_put_back):
    number, calls = getattr(signal, name), []
    signal.signal(number, lambda *_: calls.append(signal.signal(number, successor)))
    pm.optimize(signalling(number), make(pm.NSGA2), 3, seed=1)
    assert len(calls) == 1 and signal.getsignal(number) == successor


@pytest.mark.parametrize(
    ("name", "kind"), [("SIGTERM", SystemExit), ("SIGTERM", OSError), ("SIGALRM", TimeoutError)]
)
def test_a_signal_from_outside_is_no_failure_of_a_design(name, kind, handlers_put_back):
    number = getattr(signal, name)
    signal.signal(number, raising(kind("stop")))
    signal.alarm(1000)
    with pytest.raises(kind, match="stop") as error:
        pm.optimize(signalling(number, on_failure="infeasible"), make(pm.NSGA2), 3, seed=1)
    assert error.value.run.result.failures == 0


def test_a_functions_own_alarm_fails_only_its_design(handlers_put_back):
    signal.signal(signal.SIGALRM, raising(TimeoutError("too slow")))
    problem = signalling(signal.SIGALRM, on_failure="infeasible")
    with pytest.warns(UserWarning, match="failed .the first: TimeoutError: too slow"):
        assert pm.optimize(problem, make(pm.NSGA2), 3, seed=1).generation == 3
