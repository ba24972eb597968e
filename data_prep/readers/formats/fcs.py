"""Flow and mass cytometry files, FCS 2.0 to 3.2.

It is read here in full. FlowIO drops the $ that tells the standard's keywords from a vendor's, and knows neither
24-bit integers, a type for each channel, nor byte orders other than the two usual ones.
"""

import math
import re
import warnings

import numpy as np

from data_prep.readers.formats.source import Source
from data_prep.readers.table.table import ReadOptions, Table

_CLOCK = re.compile(r"hdr-t|time([ _-]?(lsw|msw|stamp)| ?\(\w+\))?", re.IGNORECASE)
_ALLOWED_BITS = {"F": (32,), "D": (64,), "I": range(8, 65, 8)}


def read_fcs(source: Source, options: ReadOptions) -> Table:
    """The stored values: not compensated, scaled or clipped."""
    content = source.read()
    with source.reading_as("FCS file"):
        offsets = [int(content[place : place + 8].strip() or 0) for place in (10, 18, 26, 34)]
        text = _standard_keywords(content[offsets[0] : offsets[1] + 1])
        if text.get("mode", "L").upper() != "L":
            raise ValueError(f"it holds histograms ($MODE {text['mode']}), not events")
        channels = range(1, int(text["par"]) + 1)
        if not channels or (named := sum(f"p{j}n" in text for j in channels)) != len(channels):
            raise ValueError(f"it names {named if channels else 0} channels, and $PAR is {len(channels)}")
        edges = np.cumsum([0, *(_width(text, j) for j in channels)]).tolist()
        start, n_events = _find_events(text, offsets, content.startswith(b"FCS2"), edges[-1])
        source.check_shape(n_events, len(channels))
        events = np.frombuffer(content, np.uint8, n_events * edges[-1], start).reshape(-1, edges[-1])
        columns = [_decode(events[:, edges[j - 1] : edges[j]], text, j) for j in channels]
        if int(text.get("nextdata", 0)):
            warnings.warn("The file holds several data sets; the first was read.", stacklevel=2)
    names, markers = ([text.get(f"p{j}{kind}", "") for j in channels] for kind in "ns")
    clocks = {
        j - 1: "the acquisition time"
        for j in channels
        if any(map(_CLOCK.fullmatch, (names[j - 1], markers[j - 1], text.get(f"p{j}type", ""))))
    }
    return Table(source.name, names, list(columns), aliases=markers, not_features=clocks)


def _type(text: dict[str, str], channel: int) -> str:
    return text.get(f"p{channel}datatype", text["datatype"]).upper()


def _width(text: dict[str, str], channel: int) -> int:
    """The bytes of one value."""
    kind, bits = _type(text, channel), text[f"p{channel}b"]
    if kind not in _ALLOWED_BITS:
        raise ValueError(f"channel {channel} has $DATATYPE {kind}, and only I, F and D are read")
    if int(bits) not in _ALLOWED_BITS[kind]:
        raise ValueError(f"values of $DATATYPE {kind} with {bits} bits ($P{channel}B) are not read")
    return int(bits) // 8


def _standard_keywords(segment: bytes) -> dict[str, str]:
    """Those that begin with $, in lower case and without it. The first byte is the delimiter."""
    try:
        text = segment.decode()
    except UnicodeDecodeError:
        text = segment.decode("latin-1")
    mark = re.escape(text[0])
    # A doubled delimiter stands for itself, unless a keyword follows: some writers leave values empty.
    field = rf"((?:[^{mark}]|{mark}{mark}(?!\$))*)"
    pairs = re.findall(rf"([^{mark}]+){mark}(?:{mark}(?!{mark})|{field}(?:{mark}|\Z))", text[1:])
    keywords = {key.strip().lower(): value.replace(2 * text[0], text[0]).strip() for key, value in pairs}
    return {key[1:]: value for key, value in keywords.items() if key.startswith("$")}


def _find_events(text: dict[str, str], offsets: list[int], is_version_2: bool, event_size: int) -> tuple[int, int]:
    """Their start and their number, by whichever stated offsets, the TEXT segment's or the header's, span $TOT events.

    Version 2.0 may leave $TOT out, and then the offsets give it.
    """
    (text_start, text_stop), in_header = offsets[:2], tuple(offsets[2:])
    in_text = in_header if is_version_2 else (int(text["begindata"]), int(text["enddata"]))
    n_events = (in_text[1] - in_text[0] + 1) // event_size if is_version_2 and "tot" not in text else int(text["tot"])
    spans = [span for span in (in_text, in_header) if span[0] > text_stop or span[1] < text_start]
    for excess in (0, 1):  # Some writers give the byte after the last.
        for start, stop in spans:
            if n_events > 0 and start and stop - start + 1 == n_events * event_size + excess:
                if excess or (any(in_header) and in_header != in_text):
                    warnings.warn("A data offset is wrong; the events were read by their number, $TOT.", stacklevel=3)
                return start, n_events
    raise ValueError(f"its data offsets {in_text} do not span the {n_events} events of $TOT")


def _decode(stored: np.ndarray, text: dict[str, str], channel: int) -> np.ndarray:
    """One channel's values, from a row of bytes for each event."""
    width = stored.shape[1]
    ranks = [int(rank) for rank in text["byteord"].split(",")]  # Of each stored byte; 1 is the least significant.
    in_order = list(range(1, len(ranks) + 1))
    if width == 1 or (ranks == in_order and len(ranks) > 1):
        ascending = stored
    elif ranks == in_order[::-1] and len(ranks) > 1:
        ascending = stored[:, ::-1]
    elif sorted(ranks) == in_order and len(ranks) == width:
        ascending = stored[:, np.argsort(ranks)]
    else:
        raise ValueError(f"its byte order ($BYTEORD {text['byteord']}) is not defined for values of {8 * width} bits")
    if _type(text, channel) != "I":
        return np.ascontiguousarray(ascending).view(f"<f{width}").ravel()
    padded = np.zeros((len(stored), 8), dtype=np.uint8)
    padded[:, :width] = ascending
    # The bits above the power of two that covers $PnR are not part of the value.
    stated_range = math.ceil(float(text[f"p{channel}r"]))
    bits = min((stated_range - 1).bit_length(), 8 * width) if stated_range > 1 else 8 * width
    return padded.view("<u8").ravel() & np.uint64(2**bits - 1)
