"""Fetching a file whose digest is known."""

from collections.abc import Callable
from http.client import HTTPException
from pathlib import Path
from urllib.request import urlopen

from tqdm import tqdm

from data_prep.atomic import replacing

GITHUB = "https://raw.githubusercontent.com"
FAILURES = (OSError, ValueError, HTTPException)
"""What `fetch` may raise."""


def fetch(url: str, destination: Path, expected: str, digest: Callable[[bytes], str]) -> None:
    """Fetch the file unless a good copy is there. Only a file with the expected digest is kept."""
    if destination.is_file() and digest(destination.read_bytes()) == expected:
        return
    with urlopen(url, timeout=60) as response, replacing(destination) as temporary:
        size = int(response.headers.get("Content-Length", 0)) or None
        with temporary.open("wb") as stream, tqdm(total=size, unit="B", unit_scale=True, desc=destination.name) as bar:
            while chunk := response.read(1 << 16):
                bar.update(stream.write(chunk))
        found = digest(temporary.read_bytes())
        if found != expected:
            raise ValueError(f"its digest is {found}, not {expected}, so it is incomplete or another file")
