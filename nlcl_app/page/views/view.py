"""A view: a tab, what lies under it, and its name in a link."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, NamedTuple


class Offer(NamedTuple):
    """What the Download menu offers in a view. With no label, it is the view's own."""

    kind: str  # "table", "figure" or "latex"
    subject: str
    label: str = ""


@dataclass(frozen=True)
class View:
    name: str
    title: str
    layout: Callable[[], Any]
    _: KW_ONLY
    drawn_by: Literal["script", "study", "user"] = "script"
    has_player: bool = False
    sets: str | None = None  # a slider that has no effect here, since the view sets its key
    reads: Sequence[str] = ()  # the screen keys on which a study depends
    offers: Sequence[Offer] = ()  # of a study


def users_views(contents: Mapping[str, Any], ours: Sequence[View]) -> list[View]:
    """A view for each title. "Flow and speed" is view=flow-and-speed in a link."""
    if not isinstance(contents, Mapping):
        raise TypeError('views must map titles to components, as in {"Flow": dcc.Graph(id="a")}.')
    views: list[View] = []
    for title, content in contents.items():
        name = "-".join(re.findall(r"[^\W_]+", title.lower())) if isinstance(title, str) else ""
        if not name:
            raise ValueError(
                f"A view's title must be text with a letter or a digit, not {title!r}."
            )
        for other in [*ours, *views]:
            if name == other.name or title == other.title:
                raise ValueError(
                    f"The view {title!r} has the same link or title as {other.title!r}. Rename it."
                )
        views.append(View(name, title, _constant(content), drawn_by="user", has_player=True))
    return views


def _constant(content: Any) -> Callable[[], Any]:
    return lambda: content
