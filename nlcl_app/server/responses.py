"""What every response gets: security headers, caching, compression. And the URL prefix."""

import gzip
from collections.abc import Iterable, Sequence
from functools import lru_cache
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from dash import jupyter_dash
from flask import Response, request

from nlcl_app.server.dashboard import Dashboard

_COMPRESSED = ("text/", "application/javascript", "application/json", "image/svg")


def add_response_rules(app: Dashboard, embed_origins: Sequence[str]) -> None:
    # A notebook shows the app in a frame, from an origin that cannot be known here.
    ancestors = [] if jupyter_dash.active else ["'self'", *embed_origins]
    headers = {
        "X-Content-Type-Options": "nosniff",
        "Referrer-Policy": "no-referrer",
        **({"X-Frame-Options": "SAMEORIGIN"} if len(ancestors) == 1 else {}),
    }

    @app.server.after_request  # type: ignore[untyped-decorator]
    def finish(response: Response) -> Response:
        policies = _policies(app if response.mimetype == "text/html" else None, ancestors)
        for name, value in {**headers, **policies}.items():
            response.headers.setdefault(name, value)  # a user's own header wins
        is_versioned = request.path.startswith("/assets/") or bool(response.cache_control.max_age)
        lasting = is_versioned and response.status_code in (200, 304)
        response.headers["Cache-Control"] = "max-age=31536000, immutable" if lasting else "no-cache"
        if response.status_code == 200 and request.method == "GET":
            _compress(response)
        return response


def _policies(page: Dashboard | None, ancestors: Sequence[str]) -> dict[str, str]:
    """Made for each page, since users add callbacks and components after the app is built."""
    policy = {
        "default-src": ["'none'"],
        "script-src": ["'self'", *(page.csp_hashes() if page else [])],
        "style-src": ["'self'", "'unsafe-inline'"],  # Plotly styles its elements inline
        "img-src": ["'self'", "data:", "blob:"],
        "connect-src": ["'self'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": list(ancestors),
    }
    forbidden = ["camera", "microphone", "geolocation"]
    if page and page.is_extended:  # any kind of content, but still from no other host
        policy["default-src"] = policy["connect-src"] = ["'self'", "data:", "blob:"]
        policy["script-src"].append("'unsafe-eval'")  # Plotly's WebGL traces compile functions
        forbidden.remove("geolocation")  # dcc.Geolocation
    directives = (" ".join([name, *sources]) for name, sources in policy.items() if sources)
    return {
        "Content-Security-Policy": "; ".join(directives),
        "Permissions-Policy": ", ".join(f"{feature}=()" for feature in forbidden),
    }


def _compress(response: Response) -> None:
    if not (response.mimetype or "").startswith(_COMPRESSED):
        return
    response.vary.add("Accept-Encoding")
    if request.accept_encodings["gzip"]:
        response.direct_passthrough = False
        response.set_data(_gzipped(response.get_data()))
        response.content_encoding = "gzip"


@lru_cache(maxsize=128)
def _gzipped(data: bytes) -> bytes:
    """Remembered, because a whole class asks for the same few files."""
    return gzip.compress(data, 6, mtime=0)


def under_prefix(application: WSGIApplication, prefix: str) -> WSGIApplication:
    """Answer with or without the prefix, so that a proxy may keep it or strip it."""
    bare = prefix.rstrip("/")

    def stripped(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if bare and (path == bare or path.startswith(prefix)):
            environ["PATH_INFO"] = path[len(bare) :] or "/"
        return application(environ, start_response)

    return stripped
