"""Undo, redo and reset, and the address bar under a burst of edits."""

from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import expect

from tests.support import assert_close

COARSE = "?dx=0.02"
# As WebKit does.
STRICT_HISTORY = """() => {
  window.writes = [];
  for (const name of ["pushState", "replaceState"]) {
    const write = history[name].bind(history);
    history[name] = (...values) => {
      if (writes.push(performance.now()) > 100) throw new DOMException("", "SecurityError");
      write(...values);
    };
  }
}"""
BURST = """async () => {
  const slider = document.getElementById("epsilon");
  for (let edit = 1; edit <= 120; edit++) {
    if (edit % 2) document.querySelectorAll("[data-example]")[edit % 3].click();
    slider.value = edit / 200;
    slider.dispatchEvent(new Event("input"));
  }
}"""


def asked(lab):
    """The scenario and screen keys that differ from the defaults."""
    link = lab.call("data/link.js", "link => link.currentLink()")
    return dict(parse_qsl(urlsplit(link).query))


def test_each_gesture_is_one_edit_and_the_viewpoint_stays(visit):
    lab = visit(COARSE)
    keys, seen = lab.page.keyboard, [asked(lab)]
    lab.drag("epsilon", *[(across / 10, 0.5) for across in range(3, 9)])
    lab.page.mouse.up()
    seen.append(asked(lab))
    lab["eta"].focus()
    for _ in range(3):
        keys.down("ArrowRight")  # held
    keys.up("ArrowRight")
    seen.append(asked(lab))
    keys.press("ArrowRight")
    seen.append(asked(lab))
    lab.unfold("v1")
    lab["v1"].fill("1 - w^")
    lab.settle("stale")
    lab.type("v1", "1 - w^3")
    seen.append(asked(lab))
    lab.click("pin")
    seen.append(asked(lab))
    lab["time"].fill("10")
    time = {"t": asked(lab)["t"]}

    for before in reversed(seen[:-1]):
        keys.press("Control+z")
        assert asked(lab) == before | time
    keys.press("Control+z")
    assert asked(lab) == seen[0] | time
    for index, after in enumerate(seen[1:]):
        keys.press("Control+y" if index % 2 else "Meta+Shift+z")
        assert asked(lab) == after | time
    keys.press("Control+z")
    lab.type("alpha-value", 0.25)
    keys.press("Control+y")
    assert asked(lab) == seen[-2] | time | {"alpha": "0.25"}
    keys.press("Control+z")  # in a box whose text has been entered
    assert asked(lab) == seen[-2] | time


def test_reset_can_be_undone(visit):
    lab = visit(COARSE + "&t=0.25&overlay=1#points=-1,0.1;0,0.9;1,0.2")
    link, start = lab.page.url, lab.traces("plot-general")["t = 0"][1]
    expect(lab["undo"]).to_be_disabled()
    lab.click("reset")
    expect(lab.page).to_have_url(lab.base)
    expect(lab["redo"]).to_be_disabled()
    lab.click("undo")
    lab.settle()
    assert asked(lab) == dict(parse_qsl(urlsplit(link).query))
    assert_close(lab.traces("plot-general")["t = 0"][1], start, 1e-7)
    expect(lab["redo"]).to_be_focused()
    lab.click("redo")
    expect(lab.page).to_have_url(lab.base)


def test_a_burst_of_edits_stays_within_the_limit_on_history_writes(visit):
    lab = visit(COARSE)
    lab.page.evaluate(STRICT_HISTORY)
    lab.page.evaluate(BURST)
    lab.page.wait_for_function("() => new URLSearchParams(location.search).get('epsilon') == 0.6")
    writes = lab.page.evaluate("writes")
    assert len(writes) <= 13 + (writes[-1] - writes[0]) / 400
