"""Stands in for a flow collector, or for a server that answers queries badly."""

import http.server
import json
import threading
import time


class Server:
    """Answers each request on loopback with `answer(request)`: a status, a body and headers."""

    def __init__(self, answer):
        class Handler(http.server.BaseHTTPRequestHandler):
            def do_GET(self):
                self.rfile.read(int(self.headers.get("Content-Length", 0)))
                status, body, *headers = answer(self)
                body = body.encode() if isinstance(body, str) else body
                self.send_response(status)
                for name, value in {"Content-Length": len(body), **dict(headers)}.items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(body)

            do_POST = do_GET

            def log_message(self, *_):
                pass

        self.server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.server.handle_error = lambda *_: None  # Clients that hang up are part of the tests.
        self.address = f"127.0.0.1:{self.server.server_port}"
        threading.Thread(target=self.server.serve_forever, args=(0.02,), daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.server.shutdown()
        self.server.server_close()


class Exporter(Server):
    """Serves `series`: values by their series' text. A value may be a function of the time.

    Samples carry their time, as with gNMIc or remote write. Prometheus then marks no series as
    stale when it ends.
    """

    def __init__(self):
        self.series = {}
        super().__init__(self.page)

    def page(self, _):
        now = round(time.time(), 3)
        return 200, "".join(
            f"{name} {value(now) if callable(value) else value} {round(now * 1000)}\n"
            for name, value in dict(self.series).items()
        )


def vector(*series, **fields):
    """An answer of Prometheus's API. Each series is its labels and its value."""
    result = [{"metric": labels, "value": [0, str(value)]} for labels, value in series]
    data = {"resultType": "vector", "result": result}
    return json.dumps({"status": "success", "data": data, **fields})
