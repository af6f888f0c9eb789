"""What a view must say of itself to get a tab, progress, Cancel, downloads and `plot()`."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar, Generic, Literal, TypeAlias, TypeVar

import numpy as np
from dash import Dash, dcc, html
from dash.development.base_component import Component

from nlcl_app.exports import Request, Writer
from nlcl_app.page.views import Offer, View
from nlcl_app.page.views.parts import results_table
from nlcl_app.page.views.study import study_bar
from nlcl_app.page.widgets import attributes
from nlcl_app.plots import Figure, Look, summary
from nlcl_core import Scenario, Solution
from nlcl_core.base import Array

Result = TypeVar("Result")
Screen: TypeAlias = Mapping[str, str]  # a link's screen keys
Solve: TypeAlias = Callable[[Scenario], Solution]
Cells: TypeAlias = Mapping[str, Sequence[str]]  # each heading's cells

_CONFIG: Any = {"displayModeBar": False, "showSendToCloud": False, "showTips": False}
_CLEAR = "rgba(0,0,0,0)"
_BLANK = {
    "data": [],
    "layout": {
        **{axis: {"visible": False} for axis in ("xaxis", "yaxis")},
        **dict.fromkeys(("paper_bgcolor", "plot_bgcolor"), _CLEAR),
    },
}


@dataclass(frozen=True)
class Download:
    """`make(result, request)` gives a table's columns, a figure's Sheet, or LaTeX."""

    kind: Literal["table", "figure", "latex"]
    make: Callable[[Any, Request], Any]
    label: str = ""  # in the menu; the view's own table and figure need none
    part: str = ""  # tells a further table or figure apart: the subject becomes name-part


class Study(ABC, Generic[Result]):
    name: ClassVar[str]  # in a link, as view=name
    title: ClassVar[str]
    result: ClassVar[type]  # by which `plot` finds this study
    captions: ClassVar[Mapping[str, str]]  # by each dcc.Graph's id, in the order of `figures`
    reads: ClassVar[Sequence[str]] = ()  # screen keys; a change of the scenario always counts
    sets: ClassVar[str | None] = None  # the slider that has no effect, as the study sets its key
    downloads: ClassVar[Sequence[Download]] = ()

    @abstractmethod
    def steps(self, scenario: Scenario, screen: Screen, solve: Solve) -> Iterable[Result]:
        """The result so far after each step, at least once. `solve` goes through the cache."""

    @abstractmethod
    def figures(self, result: Result, look: Look) -> Sequence[Figure]:
        """One for each caption."""

    @abstractmethod
    def verdict(self, result: Result, look: Look) -> str:
        """What the figures show, in a few sentences."""

    @abstractmethod
    def table(self, result: Result, look: Look) -> Cells:
        """The numbers, as text."""

    def controls(self) -> list[Component]:
        """What stands in the bar above the figures."""
        return []

    def share_done(self, result: Result) -> float:
        """From 0 to 1. A study of several steps says here how far it has come."""
        return 1.0

    def warnings(self, result: Result) -> Sequence[str]:
        return getattr(result, "warnings", ())

    def chosen(self, result: Result) -> Mapping[str, Sequence[str]]:
        """For a screen key that tick boxes hold, the choices that the study took."""
        return {}

    def add_callbacks(self, app: Dash) -> None:
        """Any further Dash callbacks, such as one for a click on a figure."""

    def view(self) -> View:
        offers = [Offer(one.kind, self._subject(one), one.label) for one in self.downloads]
        return View(
            self.name,
            self.title,
            self._layout,
            drawn_by="study",
            sets=self.sets,
            reads=self.reads,
            offers=offers,
        )

    def writers(self) -> list[Writer]:
        return [
            Writer(one.kind, self._subject(one), partial(self._make, one)) for one in self.downloads
        ]

    def captioned_figures(self, result: Result, look: Look) -> dict[str, Figure]:
        return dict(zip(self.captions.values(), self.figures(result, look), strict=True))

    def places(self) -> list[tuple[str, str]]:
        """The ids and properties that `contents` fills."""
        return [
            *((graph, "figure") for graph in self.captions),
            *((f"{graph}-box", "aria-label") for graph in self.captions),
            (f"{self.name}-verdict", "children"),
            (f"{self.name}-table", "children"),
        ]

    def contents(self, result: Result, look: Look) -> list[Any]:
        figures, columns = self.figures(result, look), self.table(result, look)
        summaries = map(summary, self.captions.values(), figures)
        rows = [html.Tr([*map(html.Td, row)]) for row in zip(*columns.values(), strict=True)]
        table = [html.Thead(html.Tr([*map(html.Th, columns)])), html.Tbody(rows)]
        return [*figures, *summaries, self.verdict(result, look), table]

    def _subject(self, download: Download) -> str:
        return f"{self.name}-{download.part}" if download.part else self.name

    def _make(self, download: Download, request: Request) -> Any:
        *_, result = self.steps(request.scenario, request.screen, request.solve)
        request.warnings.extend(self.warnings(result))
        return download.make(result, request)

    def _layout(self) -> list[Component]:
        cards = [_card(graph, caption) for graph, caption in self.captions.items()]
        findings = [html.P(id=f"{self.name}-verdict"), results_table(self.name)]
        return [
            study_bar(self.name, *self.controls()),
            html.Div(cards, className="study-plots"),
            html.Div(findings, className="card findings"),
            dcc.Store(f"{self.name}-job"),
            dcc.Store(f"{self.name}-answer"),
        ]


def share_known(columns: Mapping[str, Array]) -> float:
    """How much of a study's columns is filled in; the rest is NaN."""
    return float(np.mean(~np.isnan(list(columns.values()))))


def _card(graph: str, caption: str) -> Component:
    box = html.Div(
        dcc.Graph(graph, figure=_BLANK, config=_CONFIG, responsive=True),
        id=f"{graph}-box",
        className="plot",
        role="img",
        **attributes(aria_label="A plot, not yet drawn"),
    )
    return html.Figure([html.Figcaption(caption), box], className="card")
