"""Work is never lost, and never reaches another visitor."""

import psutil
from playwright.sync_api import expect

import lsd
from benchmarks.server import Server
from lsd.analysis.study import random_model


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
    expect(other.settle().table("plan")).to_contain_text("Maize")
    other.page.reload()
    expect(other.settle().table("plan")).to_contain_text("Maize")
    other.page.goto(link[:-25])
    other.settle().sees("damaged")
    expect(other.table("plan")).to_contain_text("Maize")


def test_a_file_is_opened_and_a_bad_one_changes_nothing(user, tmp_path):
    user.open("model").tab("Open").upload("bad.yaml", b"format: 1\nsubsystems: 3").sees("bad.yaml")
    expect(user.tab("Graph").field("Name")).to_have_value("Water")
    lsd.save(lsd.example("germany"), tmp_path / "g.xlsx")
    user.tab("Open").upload("g.xlsx", (tmp_path / "g.xlsx").read_bytes()).sees("Opened g.xlsx")
    expect(user.boxes()).to_have_count(6)


def test_a_long_solve_is_stopped_or_killed_and_holds_up_nobody(visit):
    with Server() as server:
        user = visit(server.url).open("compare", random_model(0, 5)).tab("Extensive")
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
