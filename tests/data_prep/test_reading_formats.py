"""Each format is written by its own library, or byte by byte after its standard."""

import bz2
import gzip
import io
import lzma
import os
import pickle
import re
import struct
import sys
import tarfile
import warnings
import zipfile
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from data_prep.readers import FileWarning, ReadOptions, read_table, select_features
from data_prep.readers.formats import source

VALUES = [[1.5, 0.0], [0.0, 4.0], [5.0, 2.25]]
MATRIX = np.array(VALUES)
CSV = b"x,y\n1.5,0\n0,4\n5,2.25\n"
ARFF = (
    "% A comment\n@RELATION 'a b'\n@attribute x numeric\n@ATTRIBUTE\ty\tINTEGER\n@data\n1.5,0\n% More\n0, 4\n5,2.25\n"
)


def written(write, *arguments, **options):
    stream = io.BytesIO()
    write(stream, *arguments, **options)
    return stream.getvalue()


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def fcs(data, channels, **keywords):
    """An FCS 3.2 file of three events. A channel is its name, its bits, and any other keywords."""
    keywords = {"BYTEORD": "1,2,3,4", "DATATYPE": "F", "PAR": len(channels), "TOT": 3, **keywords}
    for j, (name, bits, others) in enumerate(channels, 1):
        keywords |= {
            f"P{j}{key}": value for key, value in {"N": name, "B": bits, "E": "0,0", "R": 1024, **others}.items()
        }
    keywords |= {"BEGINDATA": 1024, "ENDDATA": 1023 + len(data)}
    text = ("/" + "".join(f"${key}/{value}/" for key, value in keywords.items())).encode()
    header = b"FCS3.2    %8d%8d%8d%8d%8d%8d" % (58, 57 + len(text), 1024, 1023 + len(data), 0, 0)
    return (header + text).ljust(1024) + data


@pytest.fixture
def read(tmp_path):
    def features(content, memory=2**40, **options):
        (tmp_path / "data").write_bytes(content.encode() if isinstance(content, str) else content)
        return select_features(read_table(tmp_path / "data", ReadOptions(**options), lambda: memory))

    return features


FILES = {
    "gzip": gzip.compress(CSV[:9]) + gzip.compress(CSV[9:]),
    "bzip2": bz2.compress(CSV),
    "xz": lzma.compress(CSV),
    "zip": zipped({"folder/": "", "folder/t.csv": CSV, "__MACOSX/._t.csv": "junk"}),
    "zip of gzip": zipped({"t.csv.gz": gzip.compress(CSV)}),
    "arff": ARFF.encode(),
    "arff in utf-16": ARFF.replace("\n", "\r\n").encode("utf-16"),
    "sparse arff": (ARFF[: ARFF.index("@data")] + "@data\n{0 1.5}\n{1 4}\n{0 5, 1 2.25}").encode(),
    "gzip of npy": gzip.compress(written(np.save, MATRIX)),
    "npz": written(np.savez_compressed, points=MATRIX, y=[0, 1, 1], names=list("abc"), n=3),
    "npz of vectors": written(np.savez, x=MATRIX[:, 0], y=MATRIX[:, 1]),
    "sparse npz": written(scipy.sparse.save_npz, scipy.sparse.csr_array(MATRIX)),
    "mat": written(scipy.io.savemat, {"fea": MATRIX, "gnd": [0, 1, 1], "k": 2, "about": "text"}, do_compression=True),
    "sparse mat": written(scipy.io.savemat, {"X": scipy.sparse.csc_array(MATRIX)}),
    "parquet": pd.DataFrame(MATRIX, columns=["x", "y"], index=[7, 3, 90]).to_parquet(),
    "fcs": fcs(MATRIX.astype("<f4").tobytes(), [("x", 32, {}), ("y", 32, {})]),
    "a header like a signature": b"PAR1,BZh9" + CSV[3:],
    "dashes under R's header": b'"","x","y"\n"-","-","-"\n"a",1.5,0\n"b",0,4\n"c",5,2.25\n',
    "quoted fractions for names": b'"","16.5","17"\n"71",1.5,0\n"70",0,4\n"69",5,2.25\n',
}


@pytest.mark.parametrize("kind", FILES)
def test_a_format_is_told_by_its_first_bytes(read, kind):
    assert read(FILES[kind]).values.tolist() == VALUES


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        *((kind, kind) for kind in ("gzip", "bzip2", "xz", "zip")),
        *((kind, kind.upper()) for kind in ("npz", "mat", "fcs")),
        ("parquet", "Parquet"),
    ],
)
def test_a_file_cut_short_is_refused_with_its_format(read, kind, name):
    with pytest.raises(ValueError, match=f"data is not a readable .*{name}"):
        read(FILES[kind][:-5] if kind != "mat" else FILES[kind][:150])


def tar():
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("t.csv"))
    return stream.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (tar(), "a tar archive"),
        (zipped({"a.csv": CSV, "b.csv": CSV}), "zip archive of 2 files (a.csv, b.csv)"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(CSV)))), "more than 3 times"),
        (gzip.compress(b""), "is empty"),
        (pickle.dumps(VALUES), "a Python pickle"),
        (b"MATLAB 7.3 MAT-file".ljust(512) + b"\x89HDF", "-v7"),
        ("[\n[1.5, 0],\n[0, 4]]", "a JSON file"),
        (written(scipy.io.mmwrite, scipy.sparse.coo_array(MATRIX)), "Matrix Market"),
        (written(np.savez, images=np.ones((3, 2, 2)), y=[0, 1, 1]), "images (3 × 2 × 2) has more than two axes"),
        (written(np.savez, X=np.array([{}])), "no array of plain numbers"),
        (written(scipy.io.savemat, {"s": {"X": MATRIX}}), "no matrix of numbers. It holds: s (struct)"),
        (written(scipy.io.savemat, {"X": MATRIX + 1j}), "complex"),
        (ARFF.replace("0, 4", "0,4,50%"), "ARFF file: bad data format at line 8"),
        (ARFF.replace("0, 4", "?,4"), "row 2, column 'x': the value is missing"),
        (ARFF.replace("numeric", "relational"), "'relational', which is not read"),
        (fcs(b"123", [("x", 8, {})], DATATYPE="A"), "$DATATYPE A"),
        (fcs(b"1234", [("x", 10, {})], DATATYPE="I"), "10 bits"),
        (fcs(bytes(6), [("x", 16, {})], DATATYPE="I", BYTEORD="3,4,1,2"), "$BYTEORD 3,4,1,2"),
        (fcs(bytes(12), [("x", 32, {})], MODE="U"), "histograms"),
        (",16.5,17\na,1.5,0\nb,0,4\nc,5,2.25\n", "--header or --no-header"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_refusal_names_the_cause(read, content, cause):
    with pytest.raises(ValueError, match=re.escape(cause)):
        read(content)


@pytest.mark.parametrize(("order", "sign"), [("1,2,3,4", "<"), ("4, 3, 2, 1", ">")])
def test_fcs_channels_of_mixed_types_and_widths(read, order, sign):
    channels = [("a", 32, {}), ("b", 32, {"DATATYPE": "I"}), ("c", 64, {"DATATYPE": "D"})]
    channels += [("d", 16, {"DATATYPE": "I", "R": 1000}), ("e", 8, {"DATATYPE": "I"}), ("t", 32, {"TYPE": "Time"})]
    data = b"".join(struct.pack(f"{sign}fIdHBf", x, x + 1, x / 10, 0xFC00 + x, 250 + x, x) for x in (1, 3, 5))
    assert read(fcs(data, channels, BYTEORD=order)).values.tolist() == [
        [x, x + 1, x / 10, x, 250 + x] for x in (1, 3, 5)
    ]


def test_arff_dates_strings_and_sparse_classes(read):
    header = "@relation r\n@attribute 'the x' real [0,9]\n@attribute d date 'yyyy'\n@attribute c{7,'b c'}\n@data\n"
    features = read(header + "1.5,2020,'b c'\n{0 2.5, 1 2021}\n")
    assert (features.names, features.table.columns[1:]) == (["the x"], [["2020", "2021"], ["b c", "7"]])


def test_the_likeliest_array_is_read_and_the_others_are_named(read):
    content = written(np.savez, wide=np.ones((9, 9)), X=MATRIX, y=[5, 6, 6])
    features = read(content)
    assert features.table.notes == ["Read the array X (3 × 2), not wide (9 × 9). --array chooses another."]
    assert select_features(features.table, labels="y").labels.tolist() == ["5", "6", "6"]
    assert read(content, array="wide").values.shape == (9, 9)
    with pytest.raises(ValueError, match=re.escape("no array 'Z'. It has: wide (9 × 9), X (3 × 2), y (3)")):
        read(content, array="Z")


def test_parquet_types(read):
    frame = pd.DataFrame(
        {
            "vector": list(MATRIX),
            "money": [Decimal("1.25"), Decimal(2), Decimal(3)],
            "code": pd.Categorical(["1", "2", "1"]),
            "when": pd.to_datetime(["2020-01-01"] * 3),
            "flag": [True, False, True],
            "ragged": [[1], [1, 2], []],
        }
    )
    features = read(frame.to_parquet())
    assert features.names == ["vector_1", "vector_2", "money", "flag"]
    assert features.values.tolist() == np.column_stack([MATRIX, [1.25, 2, 3], [1, 0, 1]]).tolist()
    assert list(features.left_out.values()) == ["text", "dates", "lists of different lengths"]


def test_h5ad_matrices_and_annotations(read):
    import h5py
    from anndata.io import write_elem

    def names(*items):
        return pd.Index(items, dtype=object)

    kinds = pd.Categorical.from_codes([0, 1, 0], names("B", "T"))
    stream = io.BytesIO()
    with h5py.File(stream, "w") as file:
        write_elem(file, "X", scipy.sparse.csr_matrix(MATRIX))
        write_elem(file, "obs", pd.DataFrame({"kind": kinds, "depth": [9.5, 8, 7]}, index=names("c1", "c2", "c3")))
        write_elem(file, "var", pd.DataFrame(index=names("CD4", "CD8")))
        write_elem(file, "obsm", {"X_pca": MATRIX[:, :1] + 1})
        write_elem(file, "layers", {"counts": 4 * MATRIX})
    features = read(stream.getvalue())
    assert (features.names, features.values.tolist()) == (["CD4", "CD8"], VALUES)
    assert features.describe()[1] == "Columns left out: obs_names (an id), kind (text), depth (an annotation)"
    assert features.table.categories(3) == ["B", "T", "B"]
    assert "--array chooses another: X_pca, counts" in features.table.notes[0]
    assert "made dense" in features.table.notes[1]
    assert read(stream.getvalue(), array="X_pca").values.tolist() == [[2.5], [1], [6]]
    assert read(stream.getvalue(), array="layers/counts").values.tolist() == (4 * MATRIX).tolist()
    with pytest.raises(ValueError, match="--array takes: X, X_pca, counts"):
        read(stream.getvalue(), array="X_umap")
    with h5py.File(stream, "r+") as file:
        file["X"].attrs["shape"] = (10**6, 10**6)
    with pytest.raises(ValueError, match="Choose an embedding"):
        read(stream.getvalue())


def test_a_missing_extra_is_named(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    with pytest.raises(ValueError, match=r"is a Parquet file, which needs pyarrow.*the extra 'parquet'"):
        read(FILES["parquet"])


def test_a_warning_from_a_library_becomes_a_note(read, monkeypatch):
    load = np.load

    def doubting(*arguments, **options):
        warnings.warn("A date is out of range.", stacklevel=1)
        return load(*arguments, **options)

    monkeypatch.setattr(np, "load", doubting)
    with pytest.warns(FileWarning, match="data: A date"):
        features = read(FILES["gzip of npy"])
    assert (features.values.tolist(), features.table.notes) == (VALUES, ["A date is out of range."])


def test_an_option_without_effect_is_named(read):
    assert read(FILES["fcs"], skip_footer=1).table.notes == [
        "--skip-footer does not apply to FCS files, and had no effect."
    ]


def test_a_first_line_with_the_shape_is_no_row(read):
    rows = "".join(f"{x}.5 {x * x}\n" for x in range(6))
    assert len(read("6 2\n" + rows).values) == 6
    assert len(read("7 2\n" + rows).values) == 7


@pytest.mark.skipif(not Path("/dev/fd").is_dir(), reason="needs /dev/fd")
def test_a_pipe():
    reading, writing = os.pipe()
    os.write(writing, FILES["npz"])
    os.close(writing)
    assert select_features(read_table(Path(f"/dev/fd/{reading}"))).values.tolist() == VALUES
    os.close(reading)


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_a_file_that_unpacks_past_the_limit_is_refused_early(read, compress, monkeypatch):
    megabyte = compress(bytes(2**20))
    with pytest.raises(ValueError, match=r"unpacks to at least 0\.0[34] GiB.*limit here is 0\.09 GiB"):
        read(megabyte * 50, memory=10**8)
    monkeypatch.setattr(source, "_RATE_SAMPLE", 2**23)
    with pytest.raises(ValueError, match=r"at the rate of its start, to [1-4]\.\d+ GiB"):
        read(megabyte * 4000, memory=2**31)


def test_a_stated_size_past_the_limit_is_refused(read):
    zeros = np.zeros((3 * 2**10, 2**10))
    for content in (
        written(np.savez_compressed, X=zeros),
        written(scipy.io.savemat, {"X": zeros}, do_compression=True),
        written(scipy.sparse.save_npz, scipy.sparse.coo_array((10**6, 10**6))),
        pd.DataFrame({"x": zeros.ravel()}).to_parquet(),
    ):
        with pytest.raises(ValueError, match="memory limit"):
            read(content, memory=2**26)
