"""The Dash app, and the HTML that loads the page's scripts and styles."""

import io
import sys
import time
from collections.abc import Callable
from contextlib import redirect_stderr
from functools import partial
from typing import Any
from urllib.parse import quote

from dash import Dash, jupyter_dash
from dash.development.base_component import Component
from flask import Flask

from nlcl_app.paths import ASSETS, PLOTLY_BUNDLE
from nlcl_app.server.callbacks import show_refusal

_PORT_CLOSES_WITHIN = 1.0  # seconds

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}
<title>{%title%}</title>
{%css%}
</head>
<body>
<noscript>nlcl draws in the browser, so it needs JavaScript.</noscript>
{%app_entry%}
{%config%}
{%scripts%}
{%renderer%}
</body>
</html>
"""


class Dashboard(Dash):
    def __init__(self, server: Flask, layout: Component, prefix: str, build: str) -> None:
        super().__init__(
            __name__,
            server=server,  # type: ignore[arg-type]
            title="nlcl · traffic that looks ahead",
            update_title="",
            index_string=_INDEX,
            routes_pathname_prefix="/",
            requests_pathname_prefix=prefix,
            assets_folder=str(ASSETS),
            # The build is part of the assets' address, so browsers may keep them for good.
            assets_url_path=f"assets/{build}",
            include_assets_files=False,
            add_log_handler=False,
            on_error=show_refusal,
        )
        self.renderer = "nlcl.ready.then(() => { window.renderer = new DashRenderer(); });"
        self.layout = layout
        self._standard: tuple[Any, ...] | None = None
        self._styles, self._modules = _assets("css/*.css"), _assets("js/**/*.js")
        # Inline, or the browser would ask for the icon again whenever the address changes.
        self._icon = quote((ASSETS / "icon.svg").read_text(encoding="utf-8"))

    def mark_as_standard(self) -> None:
        """Whatever is added from now on is a user's."""
        self._standard = self._outline()

    @property
    def is_extended(self) -> bool:
        """Whether the app holds components or callbacks of a user's."""
        return self._outline() != self._standard

    def _outline(self) -> tuple[Any, ...]:
        size = len(self.layout) if isinstance(self.layout, Component) else None
        return id(self.layout), size, len(self.callback_map)

    def interpolate_index(self, *parts: Any, **named: Any) -> str:
        """Adds our files here, since a notebook's proxy settles the prefix only at `run`."""
        assets = f"{self.config.requests_pathname_prefix}{self.config.assets_url_path}/"
        links = [
            f'<link rel="icon" href="data:image/svg+xml,{self._icon}">',
            *(f'<link rel="stylesheet" href="{assets}{path}">' for path in self._styles),
            *(f'<link rel="modulepreload" href="{assets}{path}">' for path in self._modules),
        ]
        extended = " data-extended" if self.is_extended else ""
        scripts = [
            f'<script src="{assets}{PLOTLY_BUNDLE}"></script>',
            f'<script src="{assets}components.js"{extended}></script>',
        ]
        named["css"] = "\n".join([*links, named["css"]])
        named["scripts"] = "\n".join([*scripts, named["scripts"]])
        return str(super().interpolate_index(*parts, **named))  # type: ignore[no-untyped-call]

    def run(self, *arguments: Any, **options: Any) -> None:
        """As Dash's, but the debugger does not ask Plotly's servers for the newest version."""
        options.setdefault("dev_tools_disable_version_check", True)
        start = partial(super().run, *arguments, **options)
        if jupyter_dash.active:
            _start_in_notebook(start)
        else:
            start()


def _start_in_notebook(start: Callable[[], None]) -> None:
    """When a cell runs again, Dash may ask for the port before its old server has closed it."""
    try:
        with redirect_stderr(io.StringIO()) as printed:
            start()
    except SystemExit:  # how Werkzeug refuses a port; if it is truly taken, it says so again
        time.sleep(_PORT_CLOSES_WITHIN)
        start()
    else:
        sys.stderr.write(printed.getvalue())


def _assets(pattern: str) -> list[str]:
    return sorted(path.relative_to(ASSETS).as_posix() for path in ASSETS.glob(pattern))
