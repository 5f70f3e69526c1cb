"""The package works when it is installed away from the checkout, and the checkout works by plain Streamlit."""

import json
import os
import subprocess
import sys

import pytest

from benchmarks.server import Server
from lsd.ui.widgets import PAGES
from tests.models import EXPECTED, ROOT


def run(*arguments, **settings):
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, **settings)
    assert done.returncode == 0, done.stderr
    return done.stdout


def visit_every_page(user):
    user.open("model")
    assert user.boxes().count() == 3
    for title in PAGES.values():
        assert len(user.go(title).text()) > 200
    user.go("Compare").tab("Extensive").press("Solve").sees("times as fast on the same engine")
    user.page.close()


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_package(source, visit, tmp_path):
    if source == "wheel":
        run("-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT)
        (package,) = tmp_path.glob("*.whl")
    elif (ROOT / ".git").exists():
        package = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("this copy is not a git clone")
    site = tmp_path / "site"
    run("-m", "pip", "install", "--no-deps", "--no-build-isolation", "--no-index", "--target", site, package)
    away = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    assert run("-c", "import lsd; print(lsd.__file__)", **away).startswith(str(site))
    (script,) = site.glob("*/lsd-planner*")
    plan = json.loads(run(script, "solve", "germany", "--json", **away))
    assert plan["objective"] == pytest.approx(EXPECTED["germany-1995"]["lsd/paper"]["objective"], rel=1e-5)
    with Server([sys.executable, script, "app", "--no-browser", "--port"], **away) as server:
        visit_every_page(visit(server.url))


def test_streamlit_run(visit):
    command = [sys.executable, "-m", "streamlit", "run", "app.py", "--server.headless=true", "--server.port"]
    with Server(command, env={k: v for k, v in os.environ.items() if k != "PYTHONPATH"}) as server:
        visit_every_page(visit(server.url))
