"""The app inside a real Jupyter kernel, framed by a page of another origin."""

import re
import sys

import pytest
from jupyter_client.manager import start_new_kernel
from playwright.sync_api import expect

from harness.servers import ROOT, Process, clean_environment, free_port

CELL = """
from dash import Input, Output, html
from nlcl_app import cached_solve, create_app
from nlcl_core import Scenario

app = create_app(views={{"Cells": html.P(id="cells")}})

@app.callback(Output("cells", "children"), Input("scenario", "data"))
def count(keys):
    return "{word}" + str(len(cached_solve(Scenario(**keys)).x))

app.run(port={port}, debug=True)
"""


@pytest.fixture
def run_cell(tmp_path):
    environment = clean_environment(PYTHONPATH=ROOT, NLCL_CACHE_DIR=tmp_path / "cache")
    manager, client = start_new_kernel(env=environment, cwd=str(tmp_path))

    def run(code):
        outputs = []
        reply = client.execute_interactive(code, output_hook=outputs.append, timeout=120)
        assert reply["content"]["status"] == "ok", reply["content"]
        assert [one["content"] for one in outputs if one["msg_type"] == "stream"] == []
        kinds = ("display_data", "execute_result")
        return [one["content"]["data"] for one in outputs if one["msg_type"] in kinds]

    yield run
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def test_the_app_shows_in_a_notebook_and_its_cell_may_run_again(run_cell, browser, tmp_path):
    port, notebook_port = free_port(), free_port()
    command = [sys.executable, "-m", "http.server", "--bind", "127.0.0.1", str(notebook_port)]
    with Process(command, notebook_port, tmp_path, tmp_path) as notebook:
        for word in ("first", "second"):
            (shown,) = run_cell(CELL.format(port=port, word=word))
            assert re.search(f'src="http://127.0.0.1:{port}/"', shown["text/html"])
            (tmp_path / f"{word}.html").write_text(shown["text/html"])
            with browser.new_context() as context:
                (page := context.new_page()).goto(f"{notebook.url}{word}.html")
                frame = page.frame_locator("iframe")
                expect(frame.locator("#plot-general .js-line").last).to_be_visible()
                frame.get_by_role("tab", name="Cells").click()
                frame.locator("#dx").press("Home")
                expect(frame.locator("#cells")).to_have_text(f"{word}61")
    (figure,) = run_cell("from nlcl_app import plot\nplot(cached_solve(Scenario(dx=0.05)))")[-1:]
    assert "application/vnd.plotly.v1+json" in figure
