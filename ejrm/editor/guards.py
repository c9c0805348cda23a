"""Only this run's page, on this machine, may use the server."""

from __future__ import annotations

from hmac import compare_digest

from flask import Flask, Response, abort, request

MOST_BYTES = 2**20
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def guard(app: Flask, port: int, token: str) -> None:
    """The token is the first part of every path, so the page's relative addresses carry it."""
    app.config["MAX_CONTENT_LENGTH"] = MOST_BYTES
    # Browsers leave out the default port.
    hosts = {name + ("" if port == 80 else f":{port}") for name in ("127.0.0.1", "localhost")}

    @app.before_request
    def admit() -> None:
        host = request.headers.get("Host")
        if host not in hosts or request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            abort(403, "This server answers only its own page.")
        if not compare_digest(request.path[1:].partition("/")[0].encode(), token.encode()):
            abort(403, "Open the address that ejrm edit printed; it holds the token of this run.")

    @app.after_request
    def restrict(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response
