"""`riemeans FILE -k K` clusters a table, and says how good the clustering is. See docs/files.md."""

import argparse
import json
import re
import signal
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import fields, replace
from pathlib import Path
from threading import current_thread, main_thread
from typing import TextIO

from data_prep.atomic import replacing
from data_prep.readers import FileWarning, ReadOptions, read_table
from data_prep.readers.formats.detection import STANDARD_INPUT
from riemeans.cli import progress, result_warnings
from riemeans.cli.assigning import assign
from riemeans.cli.checking import check
from riemeans.cli.fitting import fit
from riemeans.cli.model_file import Model, load_model, save_filled, save_model
from riemeans.cli.options import make_parser, parse
from riemeans.cli.outcome import Outcome
from riemeans.cli.output import destinations, json_record, label_file, summary

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit code.

    That is 0 for success, 1 if a saved proof is not confirmed, 2 for a mistake, and 130 after Ctrl-C.
    """
    options = parse(make_parser(), sys.argv[1:] if arguments is None else arguments)
    try:
        outcome = _run(options)
    except (ValueError, OSError, MemoryError) as error:
        _print([f"riemeans: {str(error) or 'There is not enough memory.'}"], sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 1 if outcome.is_confirmed is False else 0


def _run(options: argparse.Namespace) -> Outcome:
    if options.plot is True:
        is_named = options.file != STANDARD_INPUT and not options.more_files and options.file.stem.strip(".")
        options.plot = Path(f"{options.file.stem}_clusters.png" if is_named else "clusters.png")
    outputs = destinations.check_destinations(options)
    model = None if options.model is None else load_model(options.model)
    reading = _reading(options, model)
    if STANDARD_INPUT in options.inputs and sys.stdin.isatty():
        raise ValueError("FILE is -, but nothing is piped to standard input.")
    with progress.clock("Reading"), warnings.catch_warnings(action="ignore", category=FileWarning):
        table = read_table(options.inputs, reading, _memory_limit, may_stream=True, keeps_all=options.with_input)
    destinations.check_fits(options, table)
    with progress.keeping_stages(options.verbose), warnings.catch_warnings(record=True, action="always") as caught:
        outcome = fit(table, options) if model is None else (check if options.check else assign)(table, model, options)
    about_data = (warning for warning in caught or () if issubclass(warning.category, UserWarning | RuntimeWarning))
    outcome.remarks.extend(dict.fromkeys(str(warning.message) for warning in about_data))
    outcome.remarks.extend(result_warnings.warnings_about(outcome))
    outcome.remarks.extend(result_warnings.on_tightening(outcome, options))
    outcome.remarks.extend(destinations.on_ending(options.output))
    with progress.clock("Writing"), _unwinding_if_terminated():
        _write(outcome, model, options)
    if options.json:
        print(json.dumps(json_record.as_record(outcome), indent=1))
    else:
        _print([*summary.in_words(outcome), *(f"Wrote {path}" for path in outputs)], sys.stdout)
    return outcome


def _reading(options: argparse.Namespace, model: Model | None) -> ReadOptions:
    """Combine the command's options for reading with those of a saved model.

    A model says how its own file was read. For a new file, it gives only the matrix to read and the marks of missing
    values.
    """
    given = ReadOptions(**{field.name: getattr(options, field.name) for field in fields(ReadOptions)})
    if model is None:
        return given
    saved = model.reading if options.check else ReadOptions(array=model.reading.array)
    changes = {field.name: value for field in fields(given) if (value := getattr(given, field.name)) != field.default}
    return replace(saved, **changes | {"missing": (*model.reading.missing, *given.missing)})


def _memory_limit() -> int:
    from core.internal import memory_limit

    return memory_limit()


@contextmanager
def _unwinding_if_terminated() -> Iterator[None]:
    """Turn SIGTERM into an exception, so that a file that is half written is removed."""
    with ExitStack() as stack:
        if current_thread() is main_thread() and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL:
            signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
            stack.callback(signal.signal, signal.SIGTERM, signal.SIG_DFL)
        yield


def _write(outcome: Outcome, model: Model | None, options: argparse.Namespace) -> None:
    if options.output:
        label_file.write_labels(options.output, outcome, options.with_input)
    if options.save and model is not None:
        save_filled(options.save, model, outcome)
    elif options.save:
        save_model(options.save, outcome, options.method, options.effort)
    if options.plot:
        from riemeans.cli.output import pictures

        with replacing(options.plot.resolve()) as temporary:
            pictures.save(temporary, outcome, *[pictures.elbow] * (outcome.choice is not None), pictures.clusters)
    if options.report:
        from riemeans.cli.output.report import write_report

        write_report(options.report, outcome)


def _print(lines: list[str], stream: TextIO) -> None:
    """Print lines so that text from the file can neither control the terminal nor fail on its encoding."""
    text = "\n".join(_CONTROL_CHARACTERS.sub(" ", line) for line in lines)
    encoding = stream.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding), file=stream)
