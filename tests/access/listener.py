"""A web server on loopback that records what it is asked, to show what railkg calls and what it does not."""

import http.server
import threading
from contextlib import contextmanager


@contextmanager
def listener(pages=None):
    """`pages` has for each path its body, or a URL to redirect to as `> URL`."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            body = server.pages.get(self.path)
            moved = body is not None and body.startswith("> ")
            self.send_response_only(404 if body is None else 302 if moved else 200)
            if moved:
                self.send_header("Location", body[2:])
            self.end_headers()
            self.wfile.write((body or "").encode())

        do_POST = do_GET

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.pages, server.url = [], pages or {}, f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()
