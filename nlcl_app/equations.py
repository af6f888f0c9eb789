"""The model that a scenario solves, in symbols: for the header, the panels and every export."""

from nlcl_core import Scenario

# How each model's drivers get their speed: the law that they apply to the average, and what they
# average, by the meaning of `compare`.
_GENERAL = ("V₁({})", "V₂({})")
_LAWS = {
    "same-law": {"velocity": ("{}", "V₁(V₂({}))"), "density": ("V₁(V₂({}))", "{}")},
    "same-v1": {"velocity": ("{}", "V₁({})"), "density": ("V₁({})", "{}")},
}


def speed_law(scenario: Scenario, model: str) -> list[str]:
    """Such as "v = V₁(γ∗V₂(q))". The exponential memory adds an equation for w."""
    speed, *memory = _speed(scenario, model)
    return [f"v = {speed}", *memory]


def conservation_law(scenario: Scenario, model: str) -> list[str]:
    speed, *memory = _speed(scenario, model)
    return [f"∂ₜq + ∂ₓ(q {speed}) = 0", *memory]


def _speed(scenario: Scenario, model: str) -> list[str]:
    factor = "" if scenario.saturation == "1" else "f(q) "
    if model == "local":
        return [f"{factor}V₁(V₂(q))"]
    response, reading = _LAWS[scenario.compare].get(model, _GENERAL)
    memory = scenario.memory if scenario.reaction_time else None
    shifts = ["t−τ"] * (memory == "delay") + ["x−ℓ"] * (scenario.look_behind > 0)
    average = "γ∗" + reading.format(f"q({', '.join(shifts)})" if shifts else "q")
    if memory == "exponential":
        return [factor + response.format("w"), f"τ∂ₜw = {average} − w"]
    return [factor + response.format(average)]
