"""`python -m docs.measured` brings the figures of both pages up to date."""

from docs.measured import PAGES, with_figures

for page in PAGES:
    page.write_text(with_figures(page), encoding="utf-8")
