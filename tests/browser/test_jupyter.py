"""The app inside a real Jupyter kernel, framed by a page of another origin."""

import re
import socket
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

SLOW_TO_CLOSE = """
import socketserver, threading, time

def close_late(server, close=socketserver.TCPServer.server_close):
    if threading.current_thread() is not threading.main_thread():
        time.sleep(0.2)
    close(server)

socketserver.TCPServer.server_close = close_late
"""


@pytest.fixture
def client(tmp_path):
    environment = clean_environment(PYTHONPATH=ROOT, NLCL_CACHE_DIR=tmp_path / "cache")
    manager, client = start_new_kernel(env=environment, cwd=str(tmp_path))
    yield client
    client.stop_channels()
    manager.shutdown_kernel(now=True)


@pytest.fixture
def run_cell(client):
    def run(code):
        outputs = []
        reply = client.execute_interactive(code, output_hook=outputs.append, timeout=120)
        assert reply["content"]["status"] == "ok", reply["content"]
        assert [one["content"] for one in outputs if one["msg_type"] == "stream"] == []
        kinds = ("display_data", "execute_result")
        return [one["content"]["data"] for one in outputs if one["msg_type"] in kinds]

    return run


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


def test_a_cell_may_run_again_though_the_old_server_frees_its_port_late(run_cell):
    run_cell(SLOW_TO_CLOSE)
    port = free_port()
    for word in ("first", "second"):
        (shown,) = run_cell(CELL.format(port=port, word=word))
        assert f'src="http://127.0.0.1:{port}/"' in shown["text/html"]


def test_a_port_that_another_program_holds_is_named_once(client):
    outputs = []
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        cell = CELL.format(port=port, word="first")
        reply = client.execute_interactive(cell, output_hook=outputs.append, timeout=120)
    assert reply["content"]["status"] == "error"
    printed = "".join(one["content"].get("text", "") for one in outputs)
    assert printed.count(f"Port {port} is in use") == 1
