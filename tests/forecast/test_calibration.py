import pytest

from benchmarks import histories as benchmark
from tests.importers.test_histories import PUBLISHED

WORLD_BANK = PUBLISHED / "wdi_electricity_per_capita.csv"


@pytest.mark.skipif(not WORLD_BANK.exists(), reason="The World Bank's file is not part of the project.")
def test_the_band_is_honest_on_countries_that_were_held_out():
    held_out = benchmark.read_all(WORLD_BANK)[0][1::2]
    for horizon in (10, 15):
        cases = benchmark.trials(held_out, horizon)
        actual = benchmark.outcomes(cases)
        inside, score = benchmark.record(benchmark.ours(list(benchmark.explained(cases, horizon))), actual)
        assert 0.72 <= inside <= 0.88
        assert score < benchmark.record(benchmark.textbook(cases, horizon), actual)[1]
