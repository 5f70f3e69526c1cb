import pytest

from benchmarks import histories as benchmark
from tests.importers.test_histories import PUBLISHED

WORLD_BANK = PUBLISHED / "wdi_electricity_per_capita.csv"


@pytest.mark.skipif(not WORLD_BANK.exists(), reason="The World Bank's file is not part of the project.")
def test_the_band_is_honest_on_countries_that_were_held_out():
    held_out = benchmark.read_all(WORLD_BANK)[0][1::2]
    for horizon in (10, 15):
        trials = benchmark.make_trials(held_out, horizon)
        ours = benchmark.our_bands(trials.mix_forecasts())
        textbook = benchmark.textbook_bands(trials)
        assert 0.72 <= benchmark.share_inside(ours, trials.outcomes) <= 0.88
        our_score = benchmark.interval_score(ours, trials.outcomes)
        assert our_score < benchmark.interval_score(textbook, trials.outcomes)
