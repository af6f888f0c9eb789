"""A short Python script that reproduces a run."""

from nlcl_app.exports.request import Request

_SCRIPT = '''\
"""Solves a scenario with nlcl, and prints the density at t = {t:g} as CSV."""

from nlcl_core import Scenario

scenario = Scenario(
{keys}
)
run = scenario.solve()  # run.density has one row for each time in run.t
{counter}
print("x,q")
for x, q in zip(run.x.tolist(), run.density[min({frame}, len(run.t) - 1)].tolist()):
    print(f"{{x!r}},{{q!r}}")
'''


def reproducing_script(request: Request) -> str:
    # ascii() makes a literal of whatever the user typed, so it stays text.
    keys = "\n".join(f"    {key}={value!a}," for key, value in request.scenario.to_dict().items())
    counter = ""
    if request.counter is not None:
        counter = (
            f"passed = run.passed({request.counter!r})  # the mass past the counter, by time\n"
        )
    return _SCRIPT.format(
        keys=keys, counter=counter, frame=request.frame, t=request.times[request.frame]
    )
