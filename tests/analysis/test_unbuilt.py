import pytest

from lsd.analysis.decision.unbuilt import why_not_built
from lsd.analysis.optimum import find_optimum
from lsd.wording.decision.reasons import unbuilt_lines
from tests.rich_models import rich_model


@pytest.mark.parametrize("seed", [1059, 1085])
def test_rounding_is_no_saving(seed):
    model = rich_model(seed)
    reasons = " ".join(unbuilt_lines(why_not_built(model, find_optimum(model)), model.currency))
    assert reasons and "only near the best" not in reasons and "× 10" not in reasons
