"""The recipe of docs/architecture.md: a study in one file, with a click that edits the scenario."""

from typing import ClassVar

from dash import Input, Output, State

from nlcl_app import create_app, studies
from nlcl_core import Sweep
from nlcl_core.studies import run_sweep


def columns(result, request):
    yield "eta", "length", result.values
    yield "peak", "density", result.peak[:, -1]


class PeaksStudy(studies.Study[Sweep]):
    name, title, result = "peaks", "Peaks", Sweep
    captions: ClassVar = {"peaks-by-eta": "Peak density"}
    downloads = (studies.Download("table", columns),)

    def steps(self, scenario, screen, solve):
        yield run_sweep(scenario, "eta", [0.2, 0.4, 0.8], lambda cases: [*map(solve, cases)])

    def figures(self, result, look):
        figure = look.figure(x={"title": "η"}, y={"title": look.scales.title("density")})
        peaks = look.dotted("general", result.values, result.peak[:, -1], filled=True)
        return [figure.add_trace(peaks)]

    def verdict(self, result, look):
        return "Click a point to open it."

    def table(self, result, look):
        return {"η": result.labels}

    def add_callbacks(self, app):
        @app.callback(
            Output("scenario", "data", allow_duplicate=True),
            Output("open-view", "data", allow_duplicate=True),
            Input("peaks-by-eta", "clickData"),
            State("scenario", "data"),
            prevent_initial_call=True,
        )
        def open_point(click, keys):
            return keys | {"eta": click["points"][0]["x"]}, "compare"


if __name__ == "__main__":
    studies.STUDIES += (PeaksStudy(),)
    create_app().run()
