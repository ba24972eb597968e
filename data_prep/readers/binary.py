"""NPY and FCS files."""

import struct
import warnings
from pathlib import Path

import flowio
import numpy as np
from flowio.exceptions import FlowIOException

from data_prep.readers.table import Table

_FCS_ERRORS = (FlowIOException, ValueError, KeyError, IndexError, EOFError, OSError, NotImplementedError, struct.error)


def read_npy(path: Path) -> Table:
    try:
        array = np.load(path, allow_pickle=False)
    except (ValueError, EOFError, OSError) as error:
        raise ValueError(f"{path.name} is not an NPY file of plain numbers: {error}") from error
    if not isinstance(array, np.ndarray) or array.ndim not in (1, 2) or array.size == 0:
        raise ValueError(f"{path.name} must hold one array with one or two axes and at least one value.")
    if array.dtype.names:
        names, columns = list(array.dtype.names), [array[name] for name in array.dtype.names]
    else:
        columns = list(array.reshape(len(array), -1).T)
        names = [f"column {place}" for place in range(1, len(columns) + 1)]
    if any(column.ndim != 1 or column.dtype.kind == "c" for column in columns):
        raise ValueError(f"{path.name} holds complex numbers or nested fields. Save real columns.")
    return Table(
        path.name, names, [column if column.dtype.kind in "biuf" else column.astype(str).tolist() for column in columns]
    )


def read_fcs(path: Path) -> Table:
    """The stored values: not compensated, scaled or clipped."""
    try:
        flow, notes = _open_fcs(path)
        events = flow.as_array(preprocess=False)
    except _FCS_ERRORS as error:
        raise ValueError(f"{path.name} is not a readable FCS file: {error}") from error
    for note in notes:
        warnings.warn(f"{path.name}: {note}", stacklevel=2)
    names, markers = ([label.strip() for label in labels] for labels in (flow.pnn_labels, flow.pns_labels))
    clock = {} if flow.time_index is None else {flow.time_index: "the acquisition time"}
    return Table(path.name, names, list(events.T), aliases=markers, not_features=clock, notes=notes)


def _open_fcs(path: Path) -> tuple[flowio.FlowData, list[str]]:
    """Use whichever stated offsets, the TEXT segment's or the header's, span exactly $TOT events."""
    lenient = {"ignore_offset_error": True, "ignore_offset_discrepancy": True, "nextdata_offset": 0}
    with path.open("rb") as stream:
        described = flowio.FlowData(stream, only_text=True, **lenient)
    text, header = described.text, described.header
    size = described.event_count * sum(int(text[f"p{j}b"]) for j in range(1, described.channel_count + 1)) // 8
    in_header = (header["data_start"], header["data_stop"])
    in_text = in_header if described.version == "2.0" else (int(text["begindata"]), int(text["enddata"]))
    spans = {False: in_text, True: in_header if any(in_header) else in_text}
    excess = {choice: stop - start + 1 - size for choice, (start, stop) in spans.items() if start > header["text_stop"]}
    use_header = next((choice for allowed in (0, 1) for choice in excess if excess[choice] == allowed), None)
    if use_header is None or size == 0:
        raise ValueError(f"its data offsets {in_text} do not span the {described.event_count} events of $TOT")
    with path.open("rb") as stream, warnings.catch_warnings():
        warnings.filterwarnings("ignore", message=".*incorrect data offset")
        flow = flowio.FlowData(stream, use_header_offsets=use_header, **lenient)
    notes = []
    if excess[use_header] or spans[True] != spans[False]:
        notes.append("A data offset is wrong; the events were read by their number, $TOT.")
    if int(text.get("nextdata", 0)):
        notes.append("The file holds several data sets; the first was read.")
    return flow, notes
