"""Work is never lost, and never reaches another visitor."""

import os
import re

import psutil
import pytest
from playwright.sync_api import expect

import lsd
from benchmarks.server import Server
from tests.browser.visitor import CASES

pytestmark = pytest.mark.long


def test_work_survives_a_refresh_and_stays_private(visit):
    user = visit().open("model").rename(0, "Wells")
    user.page.reload()
    expect(user.settle().field("Name")).to_have_value("Wells")
    expect(visit().open("model").field("Name")).to_have_value("Water")


def test_work_survives_a_server_restart(visit):
    with Server() as server:
        user = visit(server.url).open("model").rename(0, "Wells")
        before = user.page.locator(".st-key-panel [class*=st-key-field]").first.get_attribute("class")
        server.stop()
        server.start()
        expect(user.page.locator(".st-key-panel [class*=st-key-field]").first).not_to_have_attribute(
            "class", before
        )
        expect(user.settle().field("Name")).to_have_value("Wells")
        user.rename(1, "Grid").go("Overview").sees("Grid")
        user.sees("Wells")
        user.page.close()
    user.faults.clear()  # The browser rightly complained while the server was away.


def test_a_share_link_opens_in_another_browser(visit):
    user = visit().open("model").rename(2, "Maize")
    user.page.get_by_role("button", name="Share").click()
    link = user.page.get_by_test_id("stCode").inner_text().strip()
    other = visit()
    other.page.goto(link)
    expect(other.settle().page.locator(".lsd-lead")).to_contain_text("Maize")
    other.page.reload()
    expect(other.settle().page.locator(".lsd-lead")).to_contain_text("Maize")
    other.page.goto(link[:-25])
    other.settle().sees("damaged")
    expect(other.page.locator(".lsd-lead")).to_contain_text("Maize")


def test_a_model_that_exists_only_in_the_browser_says_so_until_it_is_saved(user):
    notice = "exists only in this browser"
    assert notice not in user.open("model").text()
    user.rename(2, "Maize").sees(notice)
    user.page.get_by_role("button", name="Save").click()
    file = user.download("YAML")
    user.page.keyboard.press("Escape")
    assert notice not in user.tab("Details").text()
    user.tab("Graph").rename(2, "Barley").sees(notice)
    user.tab("Open").upload("m.yaml", file.replace(b"Maize", b"Oats")).sees("of Oats")
    assert notice not in user.text()


def test_a_file_is_opened_and_a_bad_one_changes_nothing(user, tmp_path):
    user.open("model").tab("Open").upload("bad.yaml", b"format: 1\nsubsystems: 3").sees("bad.yaml")
    user.sees("m3/yr of Water")
    lsd.save(lsd.example("germany"), tmp_path / "g.xlsx")
    user.upload("g.xlsx", (tmp_path / "g.xlsx").read_bytes()).sees("Opened g.xlsx")
    expect(user.boxes()).to_have_count(6)


# Python runs a sitecustomize module as it starts. In a worker, this one makes the extensive engine wait for ever.
ENDLESS_SOLVES = """
import sys, threading
if "lsd.ui.runtime.worker" in sys.orig_argv:
    from lsd.engines.extensive import driver
    driver.run = lambda *_: threading.Event().wait()
"""


def test_a_long_solve_is_stopped_or_killed_and_holds_up_nobody(visit, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(ENDLESS_SOLVES)
    with Server(env=os.environ | {"PYTHONPATH": str(tmp_path)}) as server:
        user = visit(server.url).open("compare", lsd.example("germany")).tab("Extensive")
        user.sees("Variables to write out")
        user.button("Solve").click()
        expect(user.button("Stop")).to_be_visible()
        visit(server.url).open().sees("2,058")
        user.button("Stop").click()
        user.sees("Stopped. Nothing was lost.")
        user.button("Start again").click()
        expect(user.button("Stop")).to_be_visible()
        for worker in server.workers():
            worker.kill()
        user.sees("ended unexpectedly")
        user.button("Try again").click()
        expect(user.button("Stop")).to_be_visible()
        workers = server.workers()
        for context in user.context.browser.contexts:
            context.close()
    psutil.wait_procs(workers, 60)
    assert workers and all(not w.is_running() or w.status() == psutil.STATUS_ZOMBIE for w in workers)


def test_a_rate_that_is_being_typed_survives_a_tap_on_another_page(visit):
    user = visit(has_touch=True).open("model")
    user.rate(0, 1).tap()
    expect(user.field("Rate on the canvas")).to_be_focused()
    user.settle().page.keyboard.type("0.011")
    user.page.get_by_test_id("stTopNavLink").filter(has_text="Overview").filter(visible=True).tap()
    expect(user.settle().page.locator(".lsd-lead")).to_be_visible()
    expect(user.rate(0, 1)).to_have_text("0.011")


def test_back_does_not_reopen_a_share_link_over_later_edits(user):
    user.open().open(model=lsd.example("paper-three")).go("Model").rename(0, "Wells")
    for _ in range(2):
        user.page.go_back()
        assert "m=" not in user.settle().page.url
        expect(user.page.locator(".lsd-lead")).to_contain_text("Wells")


def test_two_tabs_pool_their_cases(user):
    tabs = [user.open(CASES).page, user.context.new_page()]
    user.page = tabs[1]
    user.open(CASES)
    for user.page, name in zip(tabs, ("First", "Second"), strict=True):
        user.type("Pin the present model with its optimal plan, as", name)
    user.page = user.context.new_page()
    expect(user.open(CASES).table("ranking")).to_contain_text(re.compile("First.*Second"))


def test_a_case_is_the_way_out_of_a_ceiling_that_is_too_low(user):
    user.open(CASES).type("Pin the present model with its optimal plan, as", "Base")
    user.go("Model").page.get_by_text("Already built, scale").click()
    user.type("Ceiling", 2100).go("Alternatives").press("Remove").press("Bring back Base").press("Restore")
    user.go("Overview").sees("2,058")


def test_back_and_a_refresh_keep_the_tab(user):
    first, second, third = user.open("learn").tabs()[:3]
    user.tab(second).page.get_by_role("button", name="Next").click()
    user.settle().page.reload()
    expect(user.settle().chosen_tab()).to_have_text(third)
    user.go("What if").tab("Risk").go("Overview").go("What if").page.reload()
    expect(user.settle().chosen_tab()).to_have_text("Risk")
    user.page.go_back()
    user.settle().sees("Water, energy and food")
    for tab in ("Risk", "One future", third, second, first):
        user.page.go_back()
        expect(user.settle().chosen_tab()).to_have_text(tab)
    user.go("Model").tab("Matrix").page.reload()
    expect(user.settle().chosen_tab()).to_have_text("Matrix")
