"""The Partitions page's controls: the size limit, and picking an option on the chart, in a list or by hand."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from lsd.analysis.shortcuts.teams import users_of_caps, with_caps
from lsd.charts.couplings import partition_front
from lsd.model import Model, fingerprint
from lsd.partition import Partition, measure
from lsd.scenarios.clusters import Clusters, partition_label
from lsd.support.formatting import number
from lsd.ui.widgets import clickable_chart, say, scoped


def size_limit(options: Sequence[Partition]) -> int | None:
    """Draw a slider over the sizes at which the least coordination changes. Return the chosen size, or None for no limit."""
    sizes = sorted({option.max_size for option in options if option.on_front})
    if len(sizes) <= 1:
        return None
    limits: dict[str, int | None] = {number(size): size for size in sizes[:-1]}
    limits["No limit"] = None
    chosen = st.select_slider(
        "Most variables for one team", list(limits), "No limit", key=scoped("limit", *limits)
    )
    return limits[chosen]


def chosen_option(
    model: Model, mapping: str, options: Sequence[Partition], listed: Sequence[Partition]
) -> Partition:
    """Draw three ways to pick a partition: a chart of all `options`, a list of the `listed` ones, and by hand.

    Return the one that was picked last, which at first is the first in the list.
    """
    start = (listed or options)[0]
    # A pick is forgotten when the model, the mapping or the options change.
    scope = (fingerprint(model), mapping, options[0].clusters, len(options))
    last_scope, last_pick = st.session_state.get("option", (None, ()))
    clusters: Clusters = last_pick if last_scope == scope else start.clusters
    among_options = next((option for option in options if option.clusters == clusters), None)
    chosen = among_options or measure(model, clusters, mapping)

    def pick(groups: Sequence[Sequence[str]]) -> None:
        st.session_state["option"] = (scope, measure(model, groups).clusters)

    def pick_point(point: dict[str, Any]) -> None:
        data = point["customdata"]
        place = data[0] if isinstance(data, list) else data
        pick(options[place].clusters)

    clickable_chart(partition_front(options, chosen), scoped("front", *scope), pick_point)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _option_list(listed, clusters, scoped("list", *scope), pick)
        with st.popover("Group by hand"):
            groups = groups_by_hand(model)
            is_asked = st.button("Show this grouping", disabled=len(groups) < 2, type="primary")
            if is_asked and len(groups) > 1:
                pick(groups)
                st.rerun()
    return chosen


def _option_list(
    listed: Sequence[Partition], chosen: Clusters, key: str, pick: Callable[[Clusters], None]
) -> None:
    """Draw a list of options. It shows the `chosen` one if that is among them."""
    by_label = {
        f"{at}. {partition_label(option.clusters, 50)}": option.clusters
        for at, option in enumerate(listed, 1)
    }
    st.session_state[key] = next((label for label, clusters in by_label.items() if clusters == chosen), None)
    st.selectbox(
        "Click a point, or choose here",
        by_label,
        key=key,
        placeholder="Another split",
        on_change=lambda: pick(by_label.get(st.session_state[key], chosen)),
    )


def groups_by_hand(model: Model, noun: str = "Team") -> list[list[str]]:
    """Draw a field for a team's subsystems, and another as soon as it is filled. Whoever is left is the last team.

    A cap is not offered. It goes to a team that draws on it.
    """
    groups: list[list[str]] = []
    caps = users_of_caps(model)
    unplaced = [name for name in model.names if name not in caps]
    while len(unplaced) > 1:
        key = scoped("team", model.names, *map(tuple, groups))
        team = st.multiselect(f"{noun} {len(groups) + 1}", unplaced, key=key, width=380)
        if not team:
            break
        groups.append(team)
        unplaced = [name for name in unplaced if name not in team]
    say(f"Those that you do not place form the last {noun.lower()}.", "small")
    return with_caps(model, [*groups, unplaced] if unplaced else groups)
