"""The error of the chosen methods against the cell width, and against the time that each took."""

from collections.abc import Iterable, Mapping, Sequence
from typing import ClassVar

from dash.development.base_component import Component

from nlcl_app.exports.units import number
from nlcl_app.page.views.lists import study_methods, study_values
from nlcl_app.page.views.study import list_box, tick_boxes
from nlcl_app.plots import Figure, Look, duration, fitted, log_axis, log_axis_at, scientific
from nlcl_app.studies.convergence.downloads import DOWNLOADS
from nlcl_app.studies.study import Cells, Screen, Solve, Study, share_known
from nlcl_app.styles import STYLES
from nlcl_core import Convergence, Scenario
from nlcl_core.base import Array
from nlcl_core.solvers import METHODS
from nlcl_core.studies import convergence_so_far


class ConvergenceStudy(Study[Convergence]):
    name, title, result = "convergence", "Convergence", Convergence
    captions: ClassVar = {
        "convergence-error": "Error at the final time",
        "convergence-cost": "What that accuracy costs",
    }
    downloads = DOWNLOADS
    reads, sets = ("grids", "methods"), "dx"

    def controls(self) -> list[Component]:
        labels = {method: STYLES[method].label for method in METHODS}
        methods = tick_boxes("methods", "method", "Methods to compare", labels)
        return [methods, list_box("grids", "Cell widths Δx")]

    def steps(self, scenario: Scenario, screen: Screen, solve: Solve) -> Iterable[Convergence]:
        grids = study_values(self.name, scenario, screen)
        return convergence_so_far(scenario, grids, solve, study_methods(screen))

    def share_done(self, result: Convergence) -> float:
        return share_known(result.error)

    def chosen(self, result: Convergence) -> Mapping[str, Sequence[str]]:
        return {"methods": list(result.error)}

    def figures(self, result: Convergence, look: Look) -> list[Figure]:
        dx, errors = result.dx * look.scales.factor("length"), _errors(result, look)
        doubt = result.reference_error * look.scales.factor("count")
        title = "L¹ error (vehicles)" if look.scales.real else "L¹ error"
        by_grid = look.figure(
            x=log_axis_at(look.scales.title("length", "cell width Δx"), dx),
            y=log_axis(title, [[doubt], *errors.values()]),
        )
        by_time = look.figure(
            x=log_axis("run time in seconds", result.seconds.values()),
            y=log_axis(title, errors.values()),
        )
        for method, error in errors.items():
            name, trusted = fitted(method, "order", result.order[method]), result.trusted[method]
            by_grid.add_trace(look.dotted(method, dx, error, filled=trusted, name=name))
            seconds = result.seconds[method]
            by_time.add_trace(look.dotted(method, seconds, error, filled=trusted, showlegend=False))
        by_grid.add_trace(look.guide("reference", dx[[0, -1]], [doubt, doubt]))
        return [by_grid, by_time]

    def verdict(self, result: Convergence, look: Look) -> str:
        reference = STYLES[result.reference_method].label
        doubt = scientific(result.reference_error * look.scales.factor("count"))
        return (
            f"Errors of the {STYLES[look.scenario.model].label} model, against {reference} at "
            f"Δx = {look.scales.text('length', result.reference_dx, 3)}. That reference moves by "
            f"{doubt} when its Δx is doubled (the dotted line). Errors below three times that "
            "(open points) cannot be trusted, and are left out of the fitted orders."
        )

    def table(self, result: Convergence, look: Look) -> Cells:
        widths = result.dx * look.scales.factor("length")
        columns = {look.scales.title("length", "Δx"): [number(width) for width in widths]}
        for method, error in _errors(result, look).items():
            columns[f"{STYLES[method].label} error"] = [*map(scientific, error)]
            columns[f"{STYLES[method].label} time"] = [*map(duration, result.seconds[method])]
        return columns


def _errors(result: Convergence, look: Look) -> dict[str, Array]:
    return {method: error * look.scales.factor("count") for method, error in result.error.items()}
