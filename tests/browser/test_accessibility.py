"""axe-core finds no serious fault in what we draw, on any page or tab, in either theme."""

import pytest
from axe_playwright_python.sync_playwright import Axe

import lsd
from lsd.ui.widgets import PAGES
from tests.browser.visitor import PHONE

pytestmark = pytest.mark.long


def serious_faults(user, within="[data-testid=stMain]"):
    """Streamlit's header and its grid are not ours to mend. A dialog lies outside the main part."""
    ours = {"include": [within], "exclude": ["[data-testid=stDataFrame]"]}
    found = Axe().run(user.page, ours, {"resultTypes": ["violations"]}).response
    assert len(found["passes"]) > 5
    return [
        f"{fault['id']}: {node['html'][:120]} {' '.join(node['failureSummary'].split()[5:30])}"
        for fault in found["violations"]
        for node in fault["nodes"]
        if node["impact"] in ("serious", "critical")
    ]


@pytest.mark.parametrize(
    ("theme", "example", "screen"), [("light", "nexus", PHONE), ("dark", "island", {})], ids=["light", "dark"]
)
def test_no_page_has_a_serious_fault(visit, theme, example, screen):
    user, faults = visit(color_scheme=theme, **screen), {}
    user.open(model=lsd.example(example).replace(name="Mine"))
    for title in PAGES.values():
        for tab in user.go(title).tabs() or [""]:
            faults |= dict.fromkeys(serious_faults(user.tab(tab) if tab else user), f"{title} {tab}")
    assert not faults, "\n".join(f"{place}: {fault}" for fault, place in faults.items())
