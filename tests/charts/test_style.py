import pytest

from lsd.charts.style import magnitude_axis


@pytest.mark.parametrize(
    ("counts", "labels"), [([130, 179, 195], ["130", "195"]), ([17, 114], ["20", "50", "100"])]
)
def test_a_logarithmic_axis_has_at_least_two_ticks_within_its_counts(counts, labels):
    ticks = magnitude_axis("", counts)["ticktext"]
    assert [tick for tick in ticks if min(counts) <= int(tick.replace(",", "")) <= max(counts)] == labels
