import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import pandas as pd
import pytest

import lsd
from lsd.research import study


def summary(experiment, count):
    table = lsd.run_study(experiment, count)
    assert (table["error"] == "").all()
    return study.summarise(experiment, table)


@pytest.mark.long
def test_section_5_2_has_the_papers_gap_and_the_aligned_mapping_a_smaller_one():
    means = summary("5.2", 1000)["mean"]
    assert 0.00015 < means["paper_gap"] < 0.0003
    assert means["aligned_gap"] < 0.6 * means["paper_gap"]
    assert means["aligned_variables"] < means["paper_variables"]


@pytest.mark.long
@pytest.mark.parametrize(("experiment", "count", "gap_errors"), [("6.2-1", 1000, 1.96), ("6.2-2", 3000, 3)])
def test_section_6_2_agrees_within_sampling_error(experiment, count, gap_errors):
    """At the 95 % level, but for Case 2's gap, which misses that level. docs/performance.md says by how much."""
    rows = summary(experiment, count).loc[["partition_gap", "best_pick"]]
    # The paper's means are from 1,000 models, and have a sampling error of their own.
    standard_errors = rows["margin"] / 1.96 * (1 + count / 1000) ** 0.5
    assert ((rows["mean"] - rows["published"]).abs() < standard_errors * [gap_errors, 1.96]).all()


@pytest.mark.long
def test_aligned_stays_close_with_imports_and_ceilings():
    means = summary("imports", 100)["mean"]
    assert means["aligned_gap"] < 0.001 < means["paper_gap"]


@pytest.mark.long
def test_aligned_stays_close_with_sources_and_drivers():
    assert summary("drivers", 200)["mean"]["aligned_gap"] < 0.0005


def test_a_failed_instance_is_recorded(monkeypatch):
    honest = study.run_instance
    monkeypatch.setattr(
        study, "run_instance", lambda name, seed, at: honest(name, seed, at) if at != 1 else 1 / 0
    )
    table = lsd.run_study("5.2", 3)
    assert table["error"].tolist() == ["", "ZeroDivisionError: division by zero", ""]
    assert table["paper_gap"].notna().tolist() == [True, False, True]


def test_a_process_pool_gives_the_same_table():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        pd.testing.assert_frame_equal(lsd.run_study("6.2-1", 6, 3, pool), lsd.run_study("6.2-1", 6, 3))


def test_a_dask_cluster_gives_the_same_table():
    distributed = pytest.importorskip("distributed")
    cluster = distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with cluster, distributed.Client(cluster) as client:
        pd.testing.assert_frame_equal(
            lsd.run_study("5.2", 6, 3, client.get_executor()), lsd.run_study("5.2", 6, 3)
        )
