"""The package works when it is installed away from the checkout, and the checkout works by plain Streamlit."""

import json
import os
import subprocess
import sys

import pytest

import lsd
from benchmarks.server import Server
from lsd.ui.widgets import PAGES
from lsd.wording.decision.advice import decision
from tests.browser.test_workshop import Team
from tests.browser.visitor import PHONE
from tests.models import EXPECTED, ROOT

pytestmark = pytest.mark.long


def run(*arguments, **settings):
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, **settings)
    assert done.returncode == 0, done.stderr
    return done.stdout


def visit_every_page(user):
    user.open("model")
    assert user.boxes().count() == 3
    for title in PAGES.values():
        assert len(user.go(title).text()) > 200
    user.go("Compare").sees("Time, extensive engine")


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
    island = lsd.example("island")
    best = lsd.solve(island, "fully-flexible")
    plan = json.loads(run(script, "solve", "island", "--method", "fully-flexible", "--json", **away))
    assert plan["objective"] == pytest.approx(best.objective)
    with Server([sys.executable, script, "app", "--no-browser", "--port"], **away) as server:
        host = visit(server.url)
        visit_every_page(host)
        host.go("Overview").choose("Examples", island.name).sees(decision(island, best.stage1_capacity))
        host.go("Workshop").press("Open a room")
        team = Team(visit(server.url, **PHONE), host.page.locator(".ws-address").inner_text(), "Ants")
        host.press("Start the round")
        team.sees("Desalination").submit({})
        host.sees("1 of 1 team")
        team.page.close()
        host.page.close()


def test_streamlit_run(visit):
    command = [sys.executable, "-m", "streamlit", "run", "app.py", "--server.headless=true", "--server.port"]
    with Server(command, env={k: v for k, v in os.environ.items() if k != "PYTHONPATH"}) as server:
        visit_every_page(user := visit(server.url))
        user.page.close()
        assert f"LSD Planner is at {server.url} " in server.log.read_text()
