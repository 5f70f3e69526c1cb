"""The manual's recipe for a reverse proxy, in a real nginx on the loopback interface."""

import os
import re
import shutil
import socket
import subprocess
import sys

import pytest
from playwright.sync_api import expect

import lsd
from benchmarks.server import Server
from lsd.files.models import WRITERS
from tests.browser.test_workshop import Team
from tests.browser.visitor import PHONE
from tests.models import ROOT

pytestmark = pytest.mark.long

MANUAL = (ROOT / "docs" / "running.md").read_text(encoding="utf-8")
NGINX = """
daemon off; master_process off; pid nginx.pid; error_log stderr;
events {{}}
http {{
    access_log off;
    client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .;
    server {{ listen 127.0.0.1:{port}; {recipe} }}
}}
"""


@pytest.fixture
def site(tmp_path):
    """The public address. Chromium takes its name for this machine, while to Streamlit it is a stranger's."""
    if not shutil.which("nginx"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("this test needs nginx on PATH")
    recipe = re.search(r"```nginx\n(.*?)```", MANUAL, re.DOTALL)[1]
    command = [sys.executable, "-m", "lsd", "app", "--no-browser", "--base-path", "planner", "--port"]
    with Server(command, base="/planner") as app:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        settings = tmp_path / "nginx.conf"
        settings.write_text(NGINX.format(port=port, recipe=recipe.replace(":8501", f":{app.port}")))
        with subprocess.Popen(["nginx", "-p", tmp_path, "-c", settings]) as nginx:
            yield f"http://planner.localhost:{port}/planner"
            nginx.kill()


def test_links_files_and_a_room_work_under_a_path(site, visit):
    host = visit(site).open("compare")
    expect(host.table("capacities")).to_contain_text("2,061.8")
    beyond_nginx_default = WRITERS["json"](lsd.example("island")) + b" " * 2**21
    host.go("Model").tab("Open").upload("island.json", beyond_nginx_default).sees("Opened island.json")
    assert b"Desalination" in host.go("Overview").download("Download report")

    host.go("Model").page.get_by_role("button", name="Share").click()
    link = host.page.get_by_test_id("stCode").inner_text().strip()
    assert link.startswith(f"{site}/?m=")
    colleague = visit(site)
    colleague.page.goto(link)
    colleague.settle().sees("Desalination")

    address = host.open("workshop").press("Open a room").page.locator(".ws-address").inner_text()
    assert address.startswith(f"{site}/join/")
    team = Team(visit(site, **PHONE), address, "Ants")
    host.press("Start the round")
    team.sees("Desalination").submit({})
    host.sees("1 of 1 team")
    for page in (host.page, colleague.page, team.page):
        page.close()
