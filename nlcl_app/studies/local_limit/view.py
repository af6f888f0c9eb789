"""The distance of the three models from the local one, as drivers look less and less far."""

from collections.abc import Iterable, Mapping
from typing import ClassVar

from dash.development.base_component import Component

from nlcl_app.exports.units import number
from nlcl_app.page.views.lists import study_values
from nlcl_app.page.views.study import list_box
from nlcl_app.plots import Figure, Look, decimal, fitted, log_axis, log_axis_at, scientific
from nlcl_app.studies.local_limit.downloads import DOWNLOADS
from nlcl_app.studies.study import Cells, Screen, Solve, Study, share_known
from nlcl_app.styles import STYLES
from nlcl_core import LocalLimit, Scenario
from nlcl_core.base import Array
from nlcl_core.studies import local_limit_so_far


class LocalLimitStudy(Study[LocalLimit]):
    name, title, result = "limit", "Local limit", LocalLimit
    captions: ClassVar = {
        "limit-distance": "Distance from the local model",
        "limit-variation": "Total variation",
    }
    downloads = DOWNLOADS
    reads, sets = ("etas", "hide"), "eta"

    def controls(self) -> list[Component]:
        return [list_box("etas", "Look-ahead distances η")]

    def steps(self, scenario: Scenario, screen: Screen, solve: Solve) -> Iterable[LocalLimit]:
        return local_limit_so_far(scenario, study_values(self.name, scenario, screen), solve)

    def share_done(self, result: LocalLimit) -> float:
        return share_known(result.distance)

    def figures(self, result: LocalLimit, look: Look) -> list[Figure]:
        scales, resolved = look.scales, result.resolved
        eta = result.eta * scales.factor("length")
        distances = _shown(result.distance, "count", look)
        across = log_axis_at(scales.title("length", "look-ahead η"), eta)
        title = "L¹ distance (vehicles)" if scales.real else "L¹ distance"
        distance = look.figure(x=across, y=log_axis(title, distances.values()))
        for model, values in distances.items():
            name = fitted(model, "rate", result.rate[model])
            distance.add_trace(look.dotted(model, eta, values, filled=resolved, name=name))
        variation = look.figure(x=across, y={"title": scales.title("density", "∫ |∂q/∂x| dx")})
        for model, values in _shown(result.total_variation, "density", look).items():
            variation.add_trace(look.dotted(model, eta, values, filled=resolved, showlegend=False))
        local = result.local_total_variation * scales.factor("density")
        variation.add_trace(look.curve("local", eta[[0, -1]], [local, local], weight=0.6))
        return [distance, variation]

    def verdict(self, result: LocalLimit, look: Look) -> str:
        return (
            "A rate r means that the distance at the final time falls like η to the power r. It is "
            "fitted where the grid resolves η: the filled points. This is evidence, not proof: for "
            "general V1 and V2 the limit η → 0 is an open problem."
        )

    def table(self, result: LocalLimit, look: Look) -> Cells:
        etas = result.eta * look.scales.factor("length")
        columns = {look.scales.title("length", "η"): [number(eta) for eta in etas]}
        for model, values in _shown(result.distance, "count", look).items():
            columns[f"{STYLES[model].label} distance"] = [*map(scientific, values)]
        for model, values in _shown(result.total_variation, "density", look).items():
            columns[f"{STYLES[model].label} TV"] = [decimal(value, 4) for value in values]
        return columns


def _shown(by_model: Mapping[str, Array], kind: str, look: Look) -> dict[str, Array]:
    return {model: by_model[model] * look.scales.factor(kind) for model in look.models}
