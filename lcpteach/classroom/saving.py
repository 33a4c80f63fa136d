"""Keep saved notebooks readable without a kernel."""

from typing import Any

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def drop_widget_views(notebook: dict[str, Any]) -> None:
    """Remove the live views that have a still picture or HTML beside them, in place.

    A saved view points at a model that dies with the kernel, and reopens as "model not found".
    Widgets of the student's own that have nothing to fall back on keep their view and state.
    """
    outputs = (output for cell in notebook["cells"] for output in cell.get("outputs", []))
    views = [output["data"] for output in outputs if WIDGET_VIEW in output.get("data", {})]
    for data in views:
        if "image/png" in data or "text/html" in data:
            del data[WIDGET_VIEW]
    if not any(WIDGET_VIEW in data for data in views):
        notebook["metadata"].pop("widgets", None)


def before_save(model: dict[str, Any], **_context: Any) -> None:
    """Jupyter's pre-save hook."""
    if model.get("type") == "notebook" and "cells" in (model.get("content") or {}):
        drop_widget_views(model["content"])


# Installing lcpteach enables this module as a Jupyter Server extension.
def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    server.contents_manager.register_pre_save_hook(before_save)  # beside any hook of the user's
