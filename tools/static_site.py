"""Serve an exported site as a static host would, and drive its live notebooks in Chromium."""

import gzip
import mimetypes
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from tools.browser import NOTEBOOK

PYODIDE = Path(os.environ.get("PYODIDE") or Path(sys.prefix, "pyodide"))  # where .ci/run puts it


@dataclass
class Host:
    """A server's address, and the bytes that it has sent of each file."""

    url: str = ""
    sent: dict[str, int] = field(default_factory=dict)


@cache
def _compressed(file: Path, _modified: int) -> bytes:
    return gzip.compress(file.read_bytes(), 5)


@contextmanager
def static_host(folder: Path, prefix: str = "/my/course/") -> Iterator[Host]:
    """Serve `folder` on loopback under `prefix`, with gzip and no other favor."""
    host = Host()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            path = unquote(urlsplit(self.path).path)
            name = path.removeprefix(prefix) + "index.html" * path.endswith("/")
            file = folder / name
            if not path.startswith(prefix) or ".." in name or not file.is_file():
                return self.send_error(404)
            modified = file.stat().st_mtime_ns
            is_cached = self.headers["If-None-Match"] == f'"{modified}"'
            self.send_response(304 if is_cached else 200)
            self.send_header("ETag", f'"{modified}"')
            self.send_header("Content-Type", mimetypes.guess_type(file)[0] or "text/plain")
            body = b"" if is_cached else file.read_bytes()
            accepts_gzip = "gzip" in self.headers.get("Accept-Encoding", "")
            if body and accepts_gzip and file.suffix not in (".whl", ".zip"):
                body = _compressed(file, modified)
                self.send_header("Content-Encoding", "gzip")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            host.sent[name] = host.sent.get(name, 0) + len(body)
            with suppress(ConnectionError):  # the reader moved on
                self.wfile.write(body)

        def log_message(self, *_: Any) -> None:
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        host.url = f"http://127.0.0.1:{server.server_port}{prefix}"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield host
        finally:
            server.shutdown()


def wait_for_kernel(page: Any) -> None:
    """Wait until the open notebook's kernel has run some code. It claims to be idle before that."""
    kernel = f"{NOTEBOOK}?.sessionContext?.session?.kernel"
    page.wait_for_function(f"!!{kernel}")
    page.evaluate(
        f"async () => {{ await {kernel}.requestExecute({{code: '', silent: true}}).done }}"
    )


def show_cell(page: Any, text: str) -> Any:
    """Select and scroll to the first code cell that holds `text`, and return its locator."""
    page.evaluate(
        f"""async (text) => {{
            const {{ content: notebook, context, revealed }} = {NOTEBOOK};
            await Promise.all([context.ready, revealed]);
            notebook.activeCellIndex = notebook.widgets.findIndex(
                ({{ model }}) => model.type === 'code' && model.sharedModel.source.includes(text));
            await notebook.scrollToItem(notebook.activeCellIndex, 'start');
        }}""",
        text,
    )
    return page.locator(".jp-NotebookPanel:not(.lm-mod-hidden) .jp-Cell.jp-mod-active")
