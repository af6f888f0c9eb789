"""Several figures side by side, as one."""

import textwrap
from collections.abc import Mapping, Sequence

from plotly.subplots import make_subplots

from nlcl_app.plots.look import Figure, Look
from nlcl_app.plots.words import inert
from nlcl_app.styles import WARNING_COLOUR

_PLOT_HEIGHT, _LINE_LETTERS = 300, 120


def side_by_side(figures: Mapping[str, Figure], warnings: Sequence[str], look: Look) -> Figure:
    """`figures` are by caption. The warnings stand above them."""
    sheet = make_subplots(
        cols=len(figures),
        subplot_titles=[*map(inert, figures)],
        horizontal_spacing=0.1,
    )
    for column, figure in enumerate(figures.values(), 1):
        sheet.update_xaxes(figure.layout.xaxis, col=column)
        sheet.update_yaxes(figure.layout.yaxis, col=column)
        right = sheet.get_subplot(1, column).xaxis.domain[1]
        for trace in figure.data:
            sheet.add_trace(trace, row=1, col=column)
        bar = {"x": right, "title_font_size": look.font_size}
        sheet.update_traces(colorbar=bar, selector={"type": "heatmap"}, col=column)
    lines = [inert(part) for text in warnings for part in textwrap.wrap(text, _LINE_LETTERS)]
    em, first = look.font_size, next(iter(figures.values())).layout
    above, below = (3.5 + 1.3 * len(lines)) * em, 7 * em
    sheet.update_annotations(font={"size": 1.1 * em, "color": look.ink}, yshift=4)
    sheet.layout.template = {}
    return sheet.update_layout(
        font=first.font,
        hoverlabel=first.hoverlabel,
        paper_bgcolor=look.card,
        plot_bgcolor=look.card,
        height=round(above + _PLOT_HEIGHT + below),
        margin={"l": 5 * em, "r": 2 * em, "t": above, "b": below},
        showlegend=True,
        legend={"orientation": "h", "x": 0, "y": -0.2, "yanchor": "top"},
        title={
            "text": "<br>".join(lines),
            "font": {"size": em, "color": WARNING_COLOUR},
            "x": 0,
            "xref": "paper",
            "y": 1 - 1.5 * em / (above + _PLOT_HEIGHT + below),
        },
    )
