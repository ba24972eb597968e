"""The command's options are declared, parsed and checked here."""

import argparse
import re
from collections.abc import Sequence
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from riemeans.cli import progress

# What a saved model settles, and what only a search or a bound heeds.
_SETTLED_BY_MODEL = ("clusters", "labels", "columns", "exclude", "asinh", "standardize", "normalize", "geographic")
_FOR_THE_BOUND = ("effort", "sdp", "certificate", "tol", "max_time")
_SIZES = ("equal_sizes", "min_size", "max_size")
_MOST_EXCLUDED = 10**6
# From these on, the start of an option was unique in a release, and a later option must not make it ambiguous.
_ABBREVIATIONS = {
    "--cl": "--clusters",
    "--co": "--columns",
    "--ex": "--exclude",
    "--hea": "--header",
    "--ma": "--max-time",
    "--mi": "--missing",
    "--n": "--no-header",
    "--r": "--report",
    "--w": "--weights",
}


class _Compile(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from core.internal import compile_all

        try:
            with progress.clock("Compiling"):
                compile_all()
        except ValueError as error:
            parser.exit(2, f"riemeans: {error}\n")
        print("Every kernel is compiled.")
        parser.exit()


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="riemeans", description="K-means with a proof of how good the result is.")
    add = parser.add_argument
    add(
        "file",
        type=Path,
        help="a table with a row for each point: CSV or other text, xlsx, ARFF, NPY, NPZ, MAT, Parquet, h5ad or FCS, "
        "compressed or not; or a folder of Parquet files; - is standard input",
    )
    add("more_files", type=Path, nargs="*", default=[], metavar="file", help="more rows of the same table")
    add("-v", "--verbose", action="store_true", help="show the search's progress")
    add("--compile", action=_Compile, nargs=0, help="compile every kernel now, as for an image or a cluster, and exit")
    add("--version", action="version", version=f"riemeans {version('riemeans')}")

    add = parser.add_argument_group("what to do (give one)").add_argument
    add("-k", "--clusters", type=_clusters, metavar="K", help="find K clusters; a range such as 2:12 suggests a K")
    add("--rule", choices=["evidence", "silhouette"], help="by which a range suggests its K (default: evidence)")
    add("--labels", metavar="COLUMN", help="bound the clustering in this column, from any tool")
    add("--model", type=Path, metavar="MODEL.json", help="give each row to the nearest centre of a saved model")
    add("--check", action="store_true", help="with --model: check its proof again, on the file that it came from")

    add = parser.add_argument_group("limits on each cluster's rows, or with --weights on its total weight").add_argument
    add("--equal-sizes", action="store_true", help="make the clusters as equal as the search can with whole rows")
    add("--min-size", type=_size, metavar="SIZE", help="the least that a cluster may have, or a list such as 5,5,20")
    add("--max-size", type=_size, metavar="SIZE", help="the most that a cluster may have, or one for each: 10,30,50")
    add("--fill", action="store_true", help="with --model: place the rows in the room that its clusters have left")

    add = parser.add_argument_group("output").add_argument
    add("-o", "--output", type=Path, help="write each row's cluster here (.csv, .tsv, .xlsx or .parquet)")
    add(
        "--with-input", action="store_true", help="with -o: add all the input's columns, and the distance to the centre"
    )
    add("--classes", metavar="COLUMN", help="count each cluster's rows by this column, which is not clustered")
    add("--plot", type=Path, nargs="?", const=True, help="draw the clusters, and any elbow (.png, .pdf or .svg)")
    add("--report", type=Path, metavar="FILE.html", help="write a page that explains the result")
    add("--save", type=Path, metavar="MODEL.json", help="store the columns, the transform, the centres and the proof")
    add("--json", action="store_true", help="print the result as JSON")

    add = parser.add_argument_group("the search and the bound").add_argument
    add("--seed", type=int, default=0, help="default: 0")
    add("--effort", type=float, default=1.0, help="scales the work on the search and the bound (default: 1)")
    add("--tol", type=float, default=0.0, metavar="GAP", help="stop at this gap: 0.01 is 1%%, and 1 seeks no bound")
    add("--max-time", type=float, metavar="SECONDS", help="stop after about this long, with the bound that holds then")
    add("--certificate", choices=["none", "linear", "full", "sdp"], help="how far to go for a bound (default: full)")
    add("--sdp", action="store_true", help="--certificate sdp: end with a long SDP (a minute or more per 4,000 rows)")

    add = parser.add_argument_group("columns and rows").add_argument
    add("--columns", nargs="+", action="extend", metavar="NAME", help="names, markers, positions from 1, or FIRST:LAST")
    add("--exclude", nargs="+", action="extend", metavar="NAME", default=[], help="columns to leave out, likewise")
    add("--geographic", nargs=2, metavar=("LAT", "LON"), help="cluster places on the globe, by their distances in km")
    add("--asinh", type=float, metavar="COFACTOR", help="use asinh(x/COFACTOR); 5 is usual for CyTOF")
    add("--standardize", "--standardise", action="store_true", help="scale each column to unit variance")
    add("--normalize", "--normalise", action="store_true", help="then scale each row to unit length, as for embeddings")
    add("--weights", metavar="COLUMN", help="a row of weight 2 counts as two equal rows")
    add("--exclude-rows", nargs="+", action="extend", default=[], metavar="ROW", help="numbers from 1, or FIRST:LAST")
    add("--drop-missing", action="store_true", help="leave out the rows that lack a value")
    add("--missing", action="append", default=[], metavar="VALUE", help="also marks a missing value; may be repeated")

    add = parser.add_argument_group("reading, where the file is ambiguous").add_argument
    add("--encoding", help="such as cp1251 or shift_jis")
    add("--delimiter", help="one character, 'tab' or 'space'")
    add("--decimal", choices=[".", ","], metavar="MARK", help="'.' or ','")
    add("--header", action=argparse.BooleanOptionalAction, help="whether the first full row holds names")
    add("--header-line", type=int, metavar="LINE", help="the line, from 1, that holds the names")
    add("--sheet", help="the name of a workbook's sheet")
    add("--array", metavar="NAME", help="the matrix of an NPZ, MAT or h5ad file, such as X_pca")
    add("--skip-footer", type=int, default=0, metavar="ROWS", help="leave out this many rows at the end")
    return parser


def parse(parser: argparse.ArgumentParser, words: Sequence[str]) -> argparse.Namespace:
    """Parse and check the options, and add what follows from them: `inputs`, `has_limits` and the bound's `method`."""
    options = parser.parse_args([_in_full(word) for word in words])
    ranges = (text for word in options.exclude_rows for text in word.split(","))
    options.exclude_rows = tuple(row for text in ranges for row in _rows(parser, text))
    _check_combination(parser, options)
    options.inputs = [options.file, *options.more_files]
    options.has_limits = options.equal_sizes or options.min_size is not None or options.max_size is not None
    options.certificate = "sdp" if options.sdp else options.certificate or "full"
    options.method = "sdp" if options.certificate == "sdp" else "linear"
    return options


def _in_full(word: str) -> str:
    name, sign, value = word.partition("=")
    meant = [full for short, full in _ABBREVIATIONS.items() if name.startswith(short) and full.startswith(name)]
    return meant[0] + sign + value if meant else word


def _rows(parser: argparse.ArgumentParser, text: str) -> range:
    ends = re.fullmatch(r"(\d{1,12})(?::(\d{1,12}))?", text)
    if ends and 0 < len(rows := range(int(ends[1]), int(ends[2] or ends[1]) + 1)) <= _MOST_EXCLUDED:
        return rows
    parser.error(f"--exclude-rows takes numbers, and rising ranges such as 3:7 of under a million rows, not {text!r}")


def _check_combination(parser: argparse.ArgumentParser, options: argparse.Namespace) -> None:
    """Stop at options that contradict each other or could have no effect."""

    def refuse(names: tuple[str, ...], reason: str) -> None:
        for name in names:
            if getattr(options, name) != parser.get_default(name):
                parser.error(f"--{name.replace('_', '-')} {reason}")

    if options.model is not None:
        refuse(_SETTLED_BY_MODEL, "cannot go with --model, which settles it")
        refuse((*_FOR_THE_BOUND, "seed"), "has no effect with --model")
        if not options.fill:
            refuse(("save",), "cannot go with --model, unless --fill adds to its loads")
    elif options.check or options.fill:
        refuse(("check", "fill"), "needs --model")
    elif options.labels is not None:
        refuse(("seed",), "has no effect with --labels")
        if isinstance(options.clusters, range):
            parser.error("a range of K cannot go with --labels")
        if options.certificate == "linear":
            parser.error("--certificate linear cannot go with --labels; shorten the bound with --effort or --tol")
    elif options.clusters is None:
        parser.error("give -k K, a range such as -k 2:12 if you do not know K, --labels COLUMN or --model MODEL.json")
    if not isinstance(options.clusters, range):
        refuse(("rule",), "needs a range of K, such as -k 2:12")
    elif isinstance(options.min_size, tuple) or isinstance(options.max_size, tuple):
        parser.error("a limit for each cluster needs one K, and not a range")
    elif options.rule == "evidence":
        refuse(_SIZES, "cannot go with --rule evidence, which looks for groups without limits")
    if options.check:
        refuse((*_SIZES, "fill", "weights"), "cannot go with --check, which takes the saved limits and weights")
    if options.equal_sizes:
        refuse(_SIZES[1:], "cannot go with --equal-sizes, which settles it")
        refuse(("fill",), "cannot go with --equal-sizes. Give the new limit with --max-size")
    if options.geographic:
        refuse(("asinh", "standardize", "normalize"), "cannot go with --geographic, which measures in km")
    if options.certificate not in (None, "sdp"):
        refuse(("sdp",), f"cannot go with --certificate {options.certificate}")
    if options.certificate == "none":
        refuse(("tol",), "has no effect with --certificate none, which seeks no bound")
    if options.tol == 1:
        refuse(("sdp", "certificate"), "has no effect with --tol 1, which seeks no bound")
    if options.output is None:
        refuse(("with_input",), "needs -o FILE")
    if not 0 <= options.effort < float("inf"):
        parser.error(f"--effort must be a finite number of at least 0, not {options.effort:g}")
    if not 0 <= options.tol <= 1:
        parser.error(f"--tol must be from 0 to 1, such as 0.01 for 1%, not {options.tol:g}")
    if options.max_time is not None and not 0 < options.max_time < float("inf"):
        parser.error(f"--max-time must be a positive number of seconds, not {options.max_time:g}")
    if options.seed < 0:
        parser.error(f"--seed must be at least 0, not {options.seed}")


def _size(text: str) -> float | tuple[float, ...]:
    with suppress(ValueError):
        sizes = tuple(map(float, text.split(",")))
        if all(0 <= size < float("inf") for size in sizes):
            return sizes if len(sizes) > 1 else sizes[0]
    raise argparse.ArgumentTypeError(f"{text!r} is not a finite number of at least 0, or a list such as 10,30,50")


def _clusters(text: str) -> int | range:
    try:
        first, *rest = map(int, text.split(":", 1))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is neither a whole number nor a range such as 2:12") from None
    if rest and rest[0] <= first:
        raise argparse.ArgumentTypeError(f"the range {text} must rise")
    return range(first, rest[0] + 1) if rest else first
