"""Tables and source listings for the notebooks."""

import inspect
from collections.abc import Callable, Iterable, Sequence
from html import escape

from IPython.display import display


def table(header: Sequence[str], rows: Iterable[Sequence[object]], digits: int = 3) -> None:
    """Show a table, with floats to `digits` significant digits. Its first column names the rows."""
    cells = [
        [f"{cell:.{digits}g}" if isinstance(cell, float) else str(cell) for cell in row]
        for row in [header, *rows]
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    text = "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)

    def html_row(row: list[str], tag: str) -> str:
        entries = (f'<{tag} style="text-align:left">{escape(cell)}</{tag}>' for cell in row)
        return f"<tr>{''.join(entries)}</tr>"

    body = "".join(html_row(row, "td") for row in cells[1:])
    html = f"<table><thead>{html_row(cells[0], 'th')}</thead><tbody>{body}</tbody></table>"
    display({"text/plain": text, "text/html": html}, raw=True)


def show_source(*functions: Callable) -> None:
    """Show the package's own code, so that the lesson and the package cannot drift apart."""
    source = "\n\n".join(map(inspect.getsource, functions))
    display({"text/plain": source, "text/markdown": f"```python\n{source}```"}, raw=True)
