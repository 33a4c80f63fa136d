"""Measure what one student costs a Linux server: python -m tools.measure_student [MOVES]

A real JupyterLab server is sent the messages that a browser would send. The exit code is 1 if a
kernel passes its memory limit, or keeps growing once the widgets' caches are full.
"""

import itertools
import json
import os
import random
import re
import sys
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import nbformat
import psutil
import websocket

from tools import browser, server_api
from tools.course import ROOT, notebooks, widgets

KERNEL_LIMIT_MB = 300
GROWTH_LIMIT_MB = 5  # the allocator's own noise is a few MB


class Kernel:
    """A kernel, reached through the server's websocket."""

    def __init__(self, connection: websocket.WebSocket) -> None:
        self.connection, self.picture_bytes, self.pictures = connection, 0, 0
        self.process = psutil.Process(int(self.run("import os; print(os.getpid())")))

    def send(self, kind: str, **content: Any) -> str:
        """Send one message, wait until the kernel has dealt with it, and return what it printed."""
        header = {"msg_id": uuid.uuid4().hex, "msg_type": kind, "version": "5.3"}
        message = {"header": header | {"session": "", "username": ""}, "content": content}
        self.connection.send(
            json.dumps(message | {"parent_header": {}, "metadata": {}, "channel": "shell"})
        )
        printed = ""
        while True:
            frame = self.connection.recv()
            reply = json.loads(frame)
            if reply["msg_type"] == "comm_msg" and "frame" in reply["content"]["data"]["state"]:
                self.picture_bytes += len(frame)
                self.pictures += 1
            if reply["parent_header"].get("msg_id") != header["msg_id"]:
                continue
            if reply["msg_type"] == "error":
                raise RuntimeError("\n".join(reply["content"]["traceback"]))
            printed += reply["content"].get("text", "")
            if reply["content"].get("execution_state") == "idle":
                return printed

    def run(self, code: str) -> str:
        return self.send("execute_request", code=code, silent=False)


@contextmanager
def new_kernel(url: str) -> Iterator[Kernel]:
    address = urlsplit(url)
    path = f"kernels/{server_api.call(url, 'POST', 'kernels').json()['id']}"
    channels = (
        f"ws://{address.netloc}/api/{path}/channels?{address.query}&session_id={uuid.uuid4()}"
    )
    with closing(websocket.create_connection(channels, 600, http_no_proxy=["*"])) as connection:
        yield Kernel(connection)
    server_api.call(url, "DELETE", path)


def megabytes(process: psutil.Process, field: str = "VmRSS") -> float:
    """Resident memory now, or at its peak with VmHWM."""
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(re.findall(rf"{field}:\s+(\d+)", status)[0]) * 1024 / 1e6


def cpu_seconds(process: psutil.Process) -> float:
    return sum(process.cpu_times()[:2])


def describe_sliders() -> None:
    """In the kernel: make every widget, and print its address with each control's name and size."""
    explorers = [make() for make in widgets().values()]  # ipywidgets keeps them alive
    sliders = [
        (explorer.view.model_id, name, count)
        for explorer in explorers
        for name, (_, count, _) in explorer.view.frame["controls"].items()
    ]
    print(json.dumps(sliders))


def measure_sliders(url: str, moves: int) -> bool:
    """Make all widgets in one kernel, then move their sliders in turn to seeded positions."""
    with new_kernel(url) as kernel:
        server, choose = psutil.Process(kernel.process.ppid()), random.Random(0).choice
        kernel.run(f"import sys; sys.path.append({str(ROOT)!r}); import tools.measure_student")
        sliders = itertools.cycle(
            json.loads(kernel.run("tools.measure_student.describe_sliders()"))
        )
        print("| Slider moves | Kernel's peak (MB) | Server (MB) |\n|---|---|---|")
        memory, started = [], (cpu_seconds(kernel.process), cpu_seconds(server))
        kernel.pictures = kernel.picture_bytes = 0
        places: dict[tuple[str, str], int] = {}
        for goal in (0, moves, 2 * moves):
            while kernel.pictures < goal:
                view, name, count = next(sliders)
                elsewhere = [place for place in range(count) if place != places.get((view, name))]
                places[view, name] = choose(elsewhere)
                request = {"id": kernel.pictures, "actions": [("place", name, places[view, name])]}
                kernel.send("comm_msg", comm_id=view, data={"method": "custom", "content": request})
            # The size of the moment swings by several MB with uncollected garbage. The peak
            # does not, and a leak shows once it outgrows that swing.
            memory.append(megabytes(kernel.process, "VmHWM"))
            print(f"| {goal:,} | {memory[-1]:.0f} | {megabytes(server):.0f} |", flush=True)
        kernel_ms, server_ms = (
            1000 * (cpu_seconds(process) - start) / kernel.pictures
            for process, start in zip((kernel.process, server), started)
        )
        print(
            f"\nA move takes {kernel_ms:.0f} ms of CPU in the kernel and {server_ms:.0f} ms in the "
            f"server, and sends {kernel.picture_bytes / kernel.pictures / 1000:.0f} kB.\n"
        )
    return max(memory) < KERNEL_LIMIT_MB and memory[2] - memory[1] < GROWTH_LIMIT_MB


def measure_notebooks(url: str) -> bool:
    """Run each notebook in a kernel of its own."""
    print("| Notebook | Kernel afterwards (MB) | Peak (MB) | CPU (s) |\n|---|---|---|---|")
    peaks = []
    for path in notebooks():
        with new_kernel(url) as kernel:
            for cell in nbformat.read(path, as_version=4).cells:
                if cell.cell_type == "code":
                    kernel.run(cell.source)
            process = kernel.process
            peaks.append(megabytes(process, "VmHWM"))
            row = f"{megabytes(process):.0f} | {peaks[-1]:.0f} | {cpu_seconds(process):.1f}"
            print(f"| {path.stem} | {row} |", flush=True)
    return max(peaks) < KERNEL_LIMIT_MB


def main(moves: int = 1000) -> int:
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # as on the hub
    with tempfile.TemporaryDirectory() as folder, browser.jupyter_lab(Path(folder)) as url:
        return int(not all([measure_sliders(url, moves), measure_notebooks(url)]))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
