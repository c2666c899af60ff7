"""Commands and kernels in an environment that is not the tests' own."""

import subprocess
import sys

from tests.helpers import with_kernel


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-3000:]
    return done.stdout


def add_kernel(scripts, folder):
    """Register an environment's kernel as "guest", and give the variable that finds it."""
    run(scripts / "python", "-m", "ipykernel", "install", "--prefix", folder, "--name", "guest")
    return {"JUPYTER_PATH": str(folder / "share" / "jupyter")}


def run_notebook(path, out, environment, launcher=()):
    options = "--kernel", "guest", "--execution-timeout", "900", "--cwd", path.parent
    command = *launcher, sys.executable, "-m", "papermill", path, out, *options
    with_kernel(lambda: run(*command, "--no-progress-bar", env=environment))
