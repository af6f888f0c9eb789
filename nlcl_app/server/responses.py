"""What every response gets: security headers, caching, compression. And the URL prefix."""

import gzip
from collections.abc import Iterable, Sequence
from functools import lru_cache
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response, request

_COMPRESSED = ("text/", "application/javascript", "application/json", "image/svg")


def add_response_rules(
    server: Flask, script_hashes: Sequence[str], embed_origins: Sequence[str]
) -> None:
    policy = {
        "default-src": ["'none'"],
        "script-src": ["'self'", *script_hashes],
        "style-src": ["'self'", "'unsafe-inline'"],  # Plotly styles its elements inline
        "img-src": ["'self'", "data:", "blob:"],
        "connect-src": ["'self'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'self'", *embed_origins],
    }
    headers = {
        "Content-Security-Policy": "; ".join(" ".join([k, *v]) for k, v in policy.items()),
        "X-Content-Type-Options": "nosniff",
        "Referrer-Policy": "no-referrer",
        "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
        **({} if embed_origins else {"X-Frame-Options": "SAMEORIGIN"}),
    }

    @server.after_request
    def finish(response: Response) -> Response:
        response.headers.update(headers)
        is_versioned = request.path.startswith("/assets/") or bool(response.cache_control.max_age)
        lasting = is_versioned and response.status_code in (200, 304)
        response.headers["Cache-Control"] = "max-age=31536000, immutable" if lasting else "no-cache"
        if response.status_code == 200 and request.method == "GET":
            _compress(response)
        return response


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
