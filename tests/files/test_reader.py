import io
import zipfile

import numpy as np
import pandas as pd
import pytest

import prefmoo_lite as pm
from prefmoo_lite.files import grid, reader, workbook
from tests.files.samples import read, xlsx

CLEAN = "name,cost,mass\nCafé A,1.5,2000\nB,-2.25,10\n"
EXPECTED = pd.DataFrame({"name": ["Café A", "B"], "cost": [1.5, -2.25], "mass": [2000, 10]})
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


ROWS = [list(EXPECTED), *EXPECTED.values.tolist()]
VARIANTS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "spaces": 'name  cost mass\n"Café A"   1.5 2000 \n B\t-2.25 10 # light\n',
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "no last newline": CLEAN[:-1],
    **{
        encoding: CLEAN.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "decimal commas": SEMICOLONS,
    "digit groups": SEMICOLONS.replace("2000", "2.000"),
    "thin spaces and minus": SEMICOLONS.replace("2000", "2\u202f000").replace("-", "\u2212"),
    "quoted decimal commas": 'name,cost,mass\nCafé A,"1,5",2000\nB,"-2,25",10\n',
    "declared separator": "sep=;\n" + SEMICOLONS,
    "comments": '# made on 1, 2, 3 "May\n' + CLEAN.replace("B,", "% note\nB,"),
    "title": "Results of run 3\n\n" + CLEAN,
    "padded title": "Results;;\nRun;3;\n;;\n" + SEMICOLONS,
    "empty rows": CLEAN.replace("\n", "\n,,\n\n"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "repeated header": CLEAN.replace("B,", "name,cost,mass\nB,"),
    "total": CLEAN + "Total,-0.75,2010\n",
    "summary rows": CLEAN + "Min,-2.25,10\nMax,1.5,2000\nStd. dev,1,1\n",
    "exponents": CLEAN.replace("1.5", "1.5e+000").replace("2000", "2.0D3"),
    "workbook": xlsx(ROWS),
    "workbook with cover and title": xlsx(
        [["About"]], [["Results"], [], *([None, *row] for row in ROWS)]
    ),
}


@pytest.mark.parametrize("content", VARIANTS.values(), ids=VARIANTS)
def test_every_form_reads_like_the_clean_file(content):
    pd.testing.assert_frame_equal(read(content), EXPECTED)


@pytest.mark.parametrize(
    "content",
    [
        "0.5\t1\t\n0.25\t2\t\n",
        " 5.0e-001   1.0e+000\n 2.5e-001   2.0e+000\n",
        "0,5;1\n0,25;2\n",
        "0,5 1\n0,25 2\n",
        "0.5, 1\n0.25, 2",
        "# ZDT3 front\n0.5 1\n0.25\t2\n",
        "The final front\n0.5 1\n0.25 2\n",
        "Front\n0.5,1\n0.25,2\n",
    ],
)
def test_no_header(content):
    pd.testing.assert_frame_equal(read(content), pd.DataFrame({"f1": [0.5, 0.25], "f2": [1, 2]}))


@pytest.mark.parametrize("heading", ["ID", "design_id", "Solution No.", "#", "Name", "runId", ""])
def test_id_columns_stay_text(heading):
    frame = read(f"{heading},a,b\n12,0.5,1\n7,0.25,2\n")
    assert frame.iloc[:, 0].tolist() == ["12", "7"] and pm.nondominated(frame).tolist() == [0, 1]


def test_labels_are_untouched():
    names = ["007", "NA", "1e5", "#3", "=1+1", 'say "hi", twice', "two\nlines", "x", "y", ""]
    text = pd.DataFrame({"part": names, "a": range(10), "b": 0.5}).to_csv(index=False)
    assert read(text).part.tolist() == names


def test_what_numpy_and_pandas_write():
    F = np.random.default_rng(1).random((5, 2))
    file = io.StringIO()
    np.savetxt(file, F, delimiter=",", header="cost,mass")
    pd.testing.assert_frame_equal(
        read(file.getvalue()), pd.DataFrame(F, columns=["cost", "mass"]), check_exact=True
    )
    np.testing.assert_array_equal(read(pd.DataFrame(F).to_csv()).select_dtypes("number"), F)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("variant,a,b\n4902,0.5,1.5\n17,0.25,2.5\n300,0.1,3.5\n", "'variant' could be an ID"),
        ("".join(f"{i} 0.{i} {9 - i}.5\n" for i in range(1, 7)), "'f1' could be an ID"),
        (CLEAN.encode("cp1252"), "line 2 is not UTF-8"),
        (CLEAN + "Total,-0.75,2010\n", "skipped line 4"),
        (CLEAN + "C,1,1\n\n,0.25,2011\n", "line 6 was read as a row, but may be a total"),
        ("a,b,c\n1.5,2,tbd\n3,1,tbd\n4,0,4\n", "column 'c' is not an objective"),
        ("# cost mass\n1 2\n", "line 1 was read as a comment"),
        ("0,1\n0.5,0.5\n0.2,0.7\n0.7,0.2\n", "line 1 was read as a row"),
    ],
)
def test_guesses_are_announced(content, note):
    with pytest.warns(UserWarning, match=note):
        pm.read_front(io.BytesIO(content.encode() if isinstance(content, str) else content))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no rows"),
        ("a,b\n", "a header on line 1, but no rows"),
        ("a\n1\n2\n", "line 2 has no two numbers"),
        ("a,b\nleft,right\n1,2\n", "lines 1 and 2 could both be the header"),
        ("a,b\n1,2\n3,\n", "line 3, column 'b': the value is missing"),
        ("a,b\n1,2\n\nnan,4\n", "line 4, column 'a': 'nan' is not a finite number"),
        ("a,b\n1,2\n#N/A,4\n", "line 3, column 'a': '#N/A'"),
        ("inf 2\n1 3\n", "line 1, column 'f1'"),
        ("a,b\n1,2\n1e999,4\n", "line 3, column 'a'"),
        ("a,b\n1,oops\n3,4\n5,6\n", "line 2, column 'b': 'oops'"),
        ("a,b\n1,2\n3,4,5\n", "line 3 has 3 values, expected 2"),
        ("1 2 3\n4 5\n6 7 8\n", "line 2 has 2 values, expected 3"),
        ("name,a,b\nA,1,2\nB,3,4\nC\n", "line 4, column 'a': the value is missing"),
        ("a;b\n1,234;2\n3,456;4\n", "line 2, column 'a': the mark in '1,234' could be a"),
        (
            "a;b\n1,5;2\n2,5;3\n3.5;4\n",
            "line 4, column 'a': '3.5' does not use the decimal mark ','",
        ),
        ('name,a,b\nA,1,2\n"B,3,4\nC,5,6\n', "line 3 opens a quote"),
        ("a,a,b\n1,2,3\n", "line 1 names 2 columns 'a'"),
        ("имя,a,b\nпервый,1,2\n".encode("cp1251"), "line 2 is neither UTF-8"),
        (b"\x89PNG\x00\x01\x02 long enough to be no text", "binary data"),
        (CLEAN.encode().replace(b"B,", b"\xe9,"), "line 3 has a byte that is not UTF-8"),
        (b"PK\x03\x04 cut off", "not an xlsx workbook"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
        (xlsx([["a", "b"], [1, 2], [3, "#DIV/0!"]]), "line 3, column 'b'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "bytes",
)
def test_doubts_name_the_line_and_the_cause(content, message):
    with pytest.raises(ValueError, match=message):
        read(content, incomplete="error")


def test_keywords_settle_doubts():
    assert read("a;b\n1,234;2\n", decimal=",").a[0] == 1.234
    assert read("a;b\n1,234;2\n", decimal=".").a[0] == 1234
    assert list(read("name,cost,mass\n,EUR,kg\nA,1,2\n", header=1)) == ["name", "cost", "mass"]
    assert read("имя,a,b\nпервый,1,2\n".encode("cp1251"), encoding="cp1251").iloc[0, 0] == "первый"
    assert read("a,b,c\n1,2,\n3,4,5\n", objectives=["A", 1]).c.tolist() == ["", "5"]
    assert read(xlsx([[1, 2]], [[3, 4]]), sheet="sheet1").f1[0] == 3


def test_100_000_rows():
    frame = pd.DataFrame(np.random.default_rng(1).random((100_000, 3)), columns=list("abc"))
    pd.testing.assert_frame_equal(read(frame.to_csv(index=False)), frame, check_exact=True)


def test_limits(tmp_path):
    with pytest.raises(ValueError, match="limit of 1,000,000 rows"):
        read("1,2\n" * (grid.MAX_ROWS + 1000))
    with pytest.raises(ValueError, match="limit of 2,000 columns"):
        read("1," * 3000)
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(reader.MAX_BYTES + 1)
    with pytest.raises(ValueError, match="limit of 100 MB"):
        pm.read_front(tmp_path / "huge.csv")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("[Content_Types].xml", "")
        archive.writestr("sheet.xml", bytes(workbook.MAX_UNPACKED_BYTES + 1))
    with pytest.raises(ValueError, match="unpacks to more than the limit"):
        read(packed.getvalue())


@pytest.mark.parametrize("kind", ["text", "workbook"])
def test_the_limit_on_cells(kind, monkeypatch):
    frame, file = pd.DataFrame(np.arange(12.0).reshape(4, 3), columns=list("abc")), io.BytesIO()
    frame.to_csv(file, index=False) if kind == "text" else frame.to_excel(file, index=False)
    monkeypatch.setattr(grid, "MAX_CELLS", 15)
    assert pm.read_front(io.BytesIO(file.getvalue())).shape == (4, 3)
    monkeypatch.setattr(grid, "MAX_CELLS", 14)
    with pytest.raises(ValueError, match="limit of 14 cells"):
        pm.read_front(io.BytesIO(file.getvalue()))
