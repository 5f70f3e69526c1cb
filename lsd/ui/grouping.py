"""The Partitions page's controls: the size limit, and picking an option on the chart, in a list or by hand."""

from collections.abc import Sequence

import streamlit as st

from lsd.charts.couplings import partition_front
from lsd.model import Model, fingerprint
from lsd.partition import Partition, measure
from lsd.scenarios.clusters import Clusters, partition_label
from lsd.support.formatting import number
from lsd.ui.widgets import chart, say, scoped


def size_limit(options: Sequence[Partition]) -> int | None:
    """A slider over the sizes at which the best option changes."""
    sizes = sorted({option.max_size for option in options if option.on_front})
    labels: dict[str, int | None] = {number(size): size for size in sizes[:-1]}
    labels["No limit"] = None
    if len(labels) == 1:
        return None
    return labels[
        st.select_slider(
            "Most variables for one team", list(labels), "No limit", key=scoped("limit", *labels)
        )
    ]


def chosen_option(
    model: Model, mapping: str, options: Sequence[Partition], listed: Sequence[Partition], start: Partition
) -> Partition:
    """The option that was picked last, in whichever way; at first `start`."""
    state, scope = st.session_state, (fingerprint(model), mapping, options[0].clusters, len(options))
    kept, on_chart, in_list = (scoped(name, *scope) for name in ("option", "front", "list"))
    clusters: Clusters = state["option"][1] if state.get("option", [None])[0] == kept else start.clusters
    chosen = next((option for option in options if option.clusters == clusters), None) or measure(
        model, clusters, mapping
    )

    def keep(picked: Sequence[Sequence[str]]) -> None:
        state["option"] = kept, measure(model, picked).clusters

    def clicked() -> None:
        for point in state[f"chart-{on_chart}"]["selection"]["points"][:1]:
            place = point["customdata"]
            keep(options[place[0] if isinstance(place, list) else place].clusters)

    chart(partition_front(options, chosen), on_chart, on_select=clicked, selection_mode="points")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        labels = {f"{at}. {partition_label(o.clusters, 50)}": o.clusters for at, o in enumerate(listed, 1)}
        state[in_list] = next((label for label, each in labels.items() if each == clusters), None)
        st.selectbox(
            "Click a point, or choose here",
            labels,
            key=in_list,
            placeholder="Another option",
            on_change=lambda: keep(labels.get(state[in_list], clusters)),
        )
        with st.popover("Group by hand"):
            groups = groups_by_hand(model)
            st.button(
                "Show this grouping", on_click=keep, args=(groups,), disabled=len(groups) < 2, type="primary"
            )
    return chosen


def groups_by_hand(model: Model, noun: str = "Team") -> list[list[str]]:
    """A field for each team, and another as soon as it is filled. Whoever is left is the last team."""
    groups: list[list[str]] = []
    left = list(model.names)
    while len(left) > 1:
        key = scoped("team", model.names, *map(tuple, groups))
        if not (team := st.multiselect(f"{noun} {len(groups) + 1}", left, key=key, width=380)):
            break
        groups.append(team)
        left = [name for name in left if name not in team]
    say(f"Those that you do not place form the last {noun.lower()}.", "small")
    return [*groups, left] if left else groups
