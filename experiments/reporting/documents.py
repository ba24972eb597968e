"""A page is composed through one set of calls, and comes out as HTML or as Markdown. All text is escaped."""

import re
from dataclasses import dataclass, field
from html import escape
from urllib.parse import quote

import pandas as pd

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1b1b1b; max-width: 1200px; margin: 0 auto; padding: 1em; }
img { max-width: 100%; } pre { background: #f4f4f4; padding: .7em; overflow-x: auto; }
p { overflow-wrap: anywhere; }
.wide { overflow-x: auto; } table { border-collapse: collapse; font-size: 13px; margin: .5em 0; }
th, td { border-bottom: 1px solid #ddd; padding: .3em .6em; text-align: left; vertical-align: top; }
td[data-value] { text-align: right; font-variant-numeric: tabular-nums; }
th button { all: unset; cursor: pointer; font-weight: 600; } th button:focus-visible { outline: 2px solid #0072B2; }
th[aria-sort=ascending] button::after { content: " ▲"; } th[aria-sort=descending] button::after { content: " ▼"; }
"""
_SORTING = """
for (const button of document.querySelectorAll("th button")) button.onclick = () => {
  const header = button.parentElement, body = header.closest("table").tBodies[0];
  const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of header.parentElement.cells) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  body.append(...[...body.rows].sort((first, second) => {
    const [a, b] = [first, second].map(row => row.cells[header.cellIndex]);
    if (!a.textContent || !b.textContent) return !a.textContent - !b.textContent;
    return sign * (a.dataset.value - b.dataset.value || a.textContent.localeCompare(b.textContent));
  }));
};
"""


@dataclass(frozen=True)
class Link:
    text: str
    target: str


@dataclass
class _Blocks:
    """Collects the blocks of a page. A piece of a paragraph, or a cell of a table, may be a `Link`."""

    blocks: list[str] = field(default_factory=list)

    def image(self, source: str, name: str, width: int | None) -> None:
        size = f' width="{width}"' if width else ""
        self.blocks.append(f'<img src="{escape(source)}"{size} alt="{escape(name)}">')


class Markdown(_Blocks):
    def heading(self, level: int, text: str) -> None:
        self.blocks.append(f"{'#' * level} {self._inline(text)}")

    def paragraph(self, *pieces: str | Link) -> None:
        self.blocks.append("".join(map(self._inline, pieces)))

    def code(self, text: str) -> None:
        self.blocks.append(f"```\n{text}\n```")

    def table(self, table: pd.DataFrame) -> None:
        rows = [table.columns, ["---"] * table.shape[1], *table.itertuples(index=False)]
        self.blocks.append("\n".join(f"| {' | '.join(map(self._inline, row))} |" for row in rows))

    def text(self) -> str:
        return "\n\n".join(self.blocks) + "\n"

    def _inline(self, value: object) -> str:
        if isinstance(value, Link):
            return f"[{self._inline(value.text)}]({quote(value.target, '/#')})"
        text = "" if pd.isna(value) else f"{value:.6g}" if isinstance(value, float) else str(value)
        return re.sub(r"[|*<\[]", r"\\\g<0>", text)


class Html(_Blocks):
    def heading(self, level: int, text: str) -> None:
        self.blocks.append(f'<h{level} id="{escape(text)}">{escape(text)}</h{level}>')

    def paragraph(self, *pieces: str | Link) -> None:
        self.blocks.append(f"<p>{''.join(map(self._inline, pieces))}</p>")

    def code(self, text: str) -> None:
        self.blocks.append(f"<pre>{escape(text)}</pre>")

    def table(self, table: pd.DataFrame) -> None:
        header = "".join(f"<th><button>{escape(str(name))}</button></th>" for name in table.columns)
        rows = "\n".join(f"<tr>{''.join(map(self._cell, row))}</tr>" for row in table.itertuples(index=False))
        self.blocks.append(f'<div class="wide"><table><thead><tr>{header}</thead><tbody>\n{rows}</tbody></table></div>')

    def fold(self, summary: str) -> None:
        """Hide the last block until its summary is clicked."""
        self.blocks[-1] = f"<details><summary>{escape(summary)}</summary>{self.blocks[-1]}</details>"

    def text(self, title: str) -> str:
        head = (
            f'<meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>{escape(title)}</title>'
        )
        body = "\n".join([*self.blocks, f"<script>{_SORTING}</script>"])
        return (
            f'<!doctype html>\n<html lang="en"><head>{head}<style>{_STYLE}</style></head>\n<body>{body}</body></html>'
        )

    def _inline(self, value: object) -> str:
        if isinstance(value, Link):
            return f'<a href="{quote(value.target, "/#")}">{escape(value.text)}</a>'
        return "" if pd.isna(value) else re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(str(value)))

    def _cell(self, value: object) -> str:
        if isinstance(value, bool) or not isinstance(value, int | float) or pd.isna(value):
            return f"<td>{self._inline(value)}</td>"
        return f'<td data-value="{value}">{value:{"," if isinstance(value, int) else ".5g"}}</td>'


Document = Markdown | Html
