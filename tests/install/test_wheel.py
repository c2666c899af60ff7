"""The committed project, installed into clean environments outside the checkout."""

import os
import shutil
import sys

import pytest

from course.assignments import pack_the_package
from tests.install.environments import run

pytestmark = pytest.mark.install


@pytest.mark.parametrize("source", ["wheel", "students' zip"])
def test_the_commands_work_from_a_read_only_install(source, clone, scripts, tmp_path):
    if source == "wheel":
        run(sys.executable, "-m", "build", "--wheel", clone)
        target = next(clone.glob("dist/*.whl"))
    else:
        pack_the_package(target := tmp_path / "prefmoo-lite.zip")
    run(scripts / "pip", "install", target)
    shutil.rmtree(clone)
    installed = run(scripts / "pip", "list").lower()
    assert not any(
        name in installed
        for name in ("jupyter", "sphinx", "widget", "plotly", "pytest", "dask", "pymoo")
    )

    # Root ignores permissions, so we also check that nothing was written.
    package = next(scripts.parent.glob("lib/*/site-packages/prefmoo_lite"))
    run("chmod", "-R", "a-w", package)
    before = set(package.rglob("*"))
    (tmp_path / "in.csv").write_text("name,cost,reliability\na,10,0.5\nb,11,0.8\nc,30,0.91\n")

    def prefmoo(command):
        environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path / "cache")}
        return run(
            scripts / "prefmoo", *command.split(), cwd=tmp_path, env=environment
        ).splitlines()

    table = "in.csv --maximize reliability"
    assert prefmoo(f"prune {table} --method asa --eta 0.9 0.9")[1:] == ["b,11,0.8"]
    assert prefmoo(f"prune {table} --method stcd --keep 2 --output out.xlsx --plot out.png") == []
    assert prefmoo(f"rank {table} --sacrifice cost --gain reliability")[1].startswith("b,")
    assert "agrees" in prefmoo("reproduce spanning-tree --runs 1")[0]
    assert set(package.rglob("*")) == before
    run("chmod", "-R", "u+w", package)
