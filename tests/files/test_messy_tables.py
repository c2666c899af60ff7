"""Tables as people and other tools write them."""

import bz2
import gzip
import io
import lzma
import subprocess
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest

import prefmoo_lite as pm
from prefmoo_lite.files import compression
from tests.files.samples import noted, read, xlsx


def numbers(frame):
    return frame.select_dtypes("number").to_numpy().tolist()


def test_a_column_with_units_stays_an_objective():
    frame, notes = noted("name,error,latency,mem / A,0.1,161ms,8 / B,0.2,70ms,9 / C,0.05,900ms,12")
    assert pm.nondominated(frame).tolist() == [0, 1, 2] and frame.attrs["units"] == {
        "latency": "ms"
    }
    assert "'latency' was read as numbers: its unit is 'ms'" in notes


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize(
    ("cells", "values", "unit"),
    [
        (["8GB", "16 GB"], [8, 16], "GB"),
        (["$10.5", "-$1,200.25"], [10.5, -1200.25], "$"),
        (["10,5 €", "€7"], [10.5, 7], "€"),
        (["Rs. 2,49,990", "Rs. 1,00,00,000"], [249990, 10**7], "Rs."),
        (["2,49,990", "9,990"], [249990, 9990], None),
        (["１２．５", "－３"], [12.5, -3], None),
        (["81%", "7.5 %"], [81, 7.5], "%"),
        (["91.2 ± 0.3", "88+/-1"], [91.2, 88], None),
        (["91.2 (0.3)", "88.0 (±1)"], [91.2, 88], None),
        (["(5 ± 1) ms", "7 ms ± 20 µs"], [5, 7], "ms"),
        (["12 km/h", "0"], [12, 0], "km/h"),
        (["1.5e-3 m²", "~2 m²"], [0.0015, 2], "m²"),
        (["(12.5)", "3"], [-12.5, 3], None),
        (["3 doors", "5 doors"], [3, 5], "doors"),
    ],
)
def test_units_signs_and_spreads(cells, values, unit, separator):
    table = pd.DataFrame({"name": ["A", "B"], "x": cells, "y": [1, 2]})
    frame = read(table.to_csv(index=False, sep=separator))
    assert frame.x.tolist() == values and frame.attrs["units"].get("x") == unit


def test_units_in_every_column_and_in_other_forms():
    for content in ("a,b / 1kg,2m / 3kg,1m", "1kg 2m / 3kg 1m", "a b / 1 ± 0.1 2 / 3 ± 0.2 1"):
        assert numbers(noted(content)[0]) == [[1, 2], [3, 1]]
    assert numbers(read(xlsx([["a", "b"], ["1kg", "2m"]], [["x"]]))) == [[1, 2]]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ("161ms 2s", "'ms' .line 2., 's' .line 3."),
        ("$5 €6", "'.' .line 2., '€'"),
        ("5 6kg", "none"),
    ],
)
def test_mixed_units_are_named(cells, message):
    first, second = cells.split()
    with pytest.raises(ValueError, match=f"column 'c': its units are mixed: {message}"):
        read(f"a,b,c\n1,2,{first}\n2,1,{second}\n")


@pytest.mark.parametrize(
    "column", ["case 1a 1b", "place 1st 2nd", "model 7B 350M", "hash 3fa2 9bc3", "when 9am 10am"]
)
def test_names_that_start_with_digits_stay_names(column):
    heading, first, second = column.split()
    assert read(f"a,b,{heading}\n1,2,{first}\n2,1,{second}\n")[heading].tolist() == [first, second]


def test_headings_that_look_like_amounts():
    assert list(read("card,1080p,4K\nA,60fps,20fps\nB,90fps,15fps\n")) == ["card", "1080p", "4K"]


@pytest.mark.parametrize(
    "content",
    [
        "cost,mass / EUR,kg / 10,9 / 11,3",
        "cost mass / EUR kg / 10 9 / 11 3",
        "name,cost,mass / ,[EUR],(kg) / A,10,9 / B,11,3",
        "Results / name;cost;mass / unit;-;kg / A;10;9 / B;11;3",
        "cost,mass / ,kg / 10,9 / 11,3 kg",
    ],
)
def test_a_row_of_units(content):
    frame, notes = noted(content)
    assert frame[["cost", "mass"]].to_numpy().tolist() == [[10, 9], [11, 3]]
    assert frame.attrs["units"]["mass"] == "kg" and "was read as units" in notes


def test_headings_that_only_look_like_units_or_an_export():
    assert list(read("Final front\nx t\n1 2\n")) == ["x", "t"]
    assert numbers(read("state,number,value\nOhio,3,2.5\n")) == [[3, 2.5]]


TRIALS = "number,values_0,values_1,state / 0,1.2,0.3,COMPLETE / 1,,,PRUNED / 2,0.7,0.9,COMPLETE"


def test_incomplete_rows_are_skipped_and_counted():
    frame, notes = noted(TRIALS)
    assert numbers(frame) == [[1.2, 0.3], [0.7, 0.9]] and frame.number.tolist() == ["0", "2"]
    assert "skipped 1 of 3 rows as incomplete" in notes and "line 3" in notes
    with pytest.raises(ValueError, match="line 3, column 'values_0': the value is missing"):
        noted(TRIALS, incomplete="error")


@pytest.mark.parametrize("gap", ["", "NaN", "n/a", "#DIV/0!", "-", "failed", "OOM", "<NA>"])
@pytest.mark.parametrize("place", range(3))
def test_marks_for_no_value(gap, place):
    rows = ["A,1,4", "B,2,3"]
    rows.insert(place, f"X,{gap},{gap}")
    assert numbers(read("\n".join(["name,a,b", *rows]))) == [[1, 4], [2, 3]]


def test_other_words_are_skipped_only_on_request():
    content = "a,b\n1,2\n2,inf\n3,1\n4,lost\n"
    with pytest.raises(ValueError, match="line 3.*--incomplete skip"):
        read(content)
    assert numbers(read(content, incomplete="skip")) == [[1, 2], [3, 1]]
    with pytest.raises(ValueError, match="no row is complete"):
        read("a,b,c\n1,2,\n,1,2\n3,,1\n")


def test_a_half_blank_column_is_carried_but_failed_runs_are_skipped():
    frame, notes = noted("name,price,range,tow / A,20,300, / B,22,380,750")
    assert frame.tow.tolist() == ["", "750"] and "'tow' is carried through" in notes
    assert numbers(read("p,q,a,b\n1,2,,\n2,2,,\n3,1,5,6\n")) == [[3, 1, 5, 6]]


@pytest.mark.parametrize(
    ("closing", "names"),
    [
        ("Max,30,2", ["Max"]),
        ("Max,11,2", ["Max"]),
        ("Max,11,9", []),
        ("Total,30,2", ["Total"]),
        ("Total,21,6", []),
        ("Total,21,", []),
        ("Mean,10.5,6.0 / Median,10.5,6", []),
        ("Std dev,0.71,4.24", []),
        ("Max,30,2 / Total,51,14 / Source: our own tests", ["Max"]),
    ],
)
def test_a_closing_row_goes_only_if_it_is_that_statistic(closing, names):
    frame, notes = noted(f"name,cost,mass / Mini,10,9 / Pro,11,3 / {closing}")
    assert frame.name.tolist() == ["Mini", "Pro", *names] and "line 4" in notes


def test_a_grand_total_over_subtotals():
    content = "n,a,b / A,1,2 / B,3,4 / Subtotal,4,6 / C,5,1 / Subtotal,5,1 / Grand total,9,7"
    assert noted(content)[0].n.tolist()[-1] == "C"


def test_the_footer_can_be_given():
    content = "name,cost,mass\nMini,10,9\nPro,11,3\nMax,11,9\n"
    assert [len(read(content, footer=n)) for n in (None, 0, 2)] == [2, 3, 1]


@pytest.mark.parametrize(
    ("content", "is_header"),
    [
        ("0,1 / 12.5,3.25 / 10.5,4.75", True),
        ("0,1 / 12,3 / 10,4", True),
        ("0,1 / -12.5,3.25 / -10.5,0.75", True),
        ("0,1 / 0.0,1.0 / 0.5,0.25", True),
        ("0\t1\t2 / 0.2\t0.3\t0.5 / 0.6\t0.3\t0.1", True),
        ("0,1 / 0.25,0.5 / 1,0", False),
        ("0,1 / 1,0", False),
        ("0,1 / 0.25,0.5 / 0.81,0.1", False),
    ],
)
def test_a_numbered_header(content, is_header):
    frame, notes = noted(content)
    lines = content.count(" / ") + 1
    assert len(frame) == lines - is_header and "line 1 was read as a" in notes
    assert len(noted(content, header=int(not is_header))[0]) == lines - (not is_header)


@pytest.mark.parametrize(
    "comments",
    ["# \tseed : 12 / # \truns : 3", "#\tseed\t12", "# a\tb / #\tmade by\tme, too", "#\t1\t2"],
)
@pytest.mark.parametrize(
    "rows", ["1.5\t2 / 3.5\t1", "1.5\t2\t7 / 3.5\t1\t7", "n\ta\tb / A\t1.5\t2 / B\t3.5\t1"]
)
def test_comments_with_separators(comments, rows):
    assert [row[:2] for row in numbers(noted(f"{comments} / {rows}")[0])] == [[1.5, 2], [3.5, 1]]


@pytest.mark.parametrize("between", ["", "#"])
def test_several_sets(between):
    content = f"1 9\n5 5\n{between}\n2 3\n0.5 12\n"
    frame, notes = noted(content)
    assert len(frame) == 4 and "pooled 2 sets of rows, which start on line 1, 4" in notes
    assert numbers(read(content, block=2)) == [[2, 3], [0.5, 12]]
    with pytest.raises(ValueError, match="no block 3"):
        read(content, block=3)
    assert noted("1 9\n\n5 5\n\n2 3\n")[1] == ""


def zipped(data, names=("runs/a.csv",)):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in (*names, "__MACOSX/._a.csv"):
            archive.writestr(name, data)
    return file.getvalue()


@pytest.mark.parametrize("pack", [gzip.compress, lzma.compress, bz2.compress, zipped])
def test_compressed(pack, monkeypatch):
    for data in ("a,b\n1,2\n".encode("utf-16"), xlsx([["a", "b"], [1, 2]])):
        assert numbers(read(pack(data))) == [[1, 2]]
    packed = pack(b"1,2\n" * 1000)
    with pytest.raises(ValueError, match="cannot be unpacked|damaged"):
        read(packed[:-12])
    monkeypatch.setattr(compression, "MAX_BYTES", 3999)
    with pytest.raises(ValueError, match="unpacks to more than the limit"):
        read(packed)


def test_a_zip_of_several_files():
    data = zipped(b"1,2\n", ["a.csv", "b.csv"])
    with pytest.raises(ValueError, match=r"2 files, \['a.csv', 'b.csv'\]"):
        read(data)
    assert numbers(read(data, sheet="b.csv")) == [[1, 2]]


def optuna_trials():
    return pd.DataFrame(
        {
            "number": range(4),
            "values_0": [1.2, np.nan, 0.7, 1.5],
            "values_1": [0.3, np.nan, 0.9, 1.0],
            "datetime_start": pd.Timestamp("2024-01-01 10:00"),
            "duration": pd.to_timedelta([4, 3, 2, 1], "s"),
            "params_lr": [0.4, 0.3, 0.2, 0.1],
            "state": ["COMPLETE", "FAIL", "COMPLETE", "COMPLETE"],
        }
    )


def test_optunas_export_as_a_file_and_as_a_frame():
    trials = optuna_trials()
    frame, notes = noted(trials.to_csv())
    assert list(frame.select_dtypes("number")) == ["values_0", "values_1"] and "Optuna" in notes
    assert numbers(read(trials.to_csv().upper())) == numbers(frame)
    with pytest.warns(UserWarning, match="Optuna"):
        assert pm.nondominated(trials.dropna()).tolist() == [0, 1]
    with pytest.raises(ValueError, match="row 1 of F is a trial without values.*dropna"):
        pm.nondominated(trials)
    chosen = read(trials.to_csv(), objectives=["values_0", "params_lr"])
    assert pm.nondominated(chosen).tolist() == [1, 2]


def test_an_export_that_does_not_say_asks():
    single = optuna_trials().drop(columns="values_1").rename(columns={"values_0": "value"})
    for attempt in (lambda: read(single.to_csv()), lambda: pm.nondominated(single)):
        with pytest.raises(ValueError, match="export from Optuna.*objectives"):
            attempt()
    with pytest.raises(ValueError, match="comments count 2 objectives.*name the objectives"):
        read("# objectives: 2\n1 2 3 4\n")


@pytest.mark.parametrize(
    ("head", "objectives"),
    [
        ("# Problem = X / # Variables = 3 / # Objectives = 2 / //NFE=100", [4, 5]),
        ("# NumberOfVariables=2 / # NumberOfObjectives=2 / # NumberOfConstraints=1", [3, 4]),
        ("# of objectives = 2, # of constraints = 0, # of real_var = 2, constr_violation", [1, 2]),
        ("x1 x2 obj1 obj2 constr1", [3, 4]),
    ],
)
def test_result_files_that_count_their_columns(head, objectives):
    frame, notes = noted(f"{head} / 1 2 3 4 5 / #")
    assert numbers(frame) == [objectives] and "name the objectives with --objectives" in notes


@pytest.mark.skipif(sys.platform != "linux", reason="limits the address space as Linux does")
def test_one_huge_line_is_refused_in_little_memory():
    code = """
import io, resource, psutil, prefmoo_lite as pm
pm.read_front(io.BytesIO(b"1,2"))
limit = psutil.Process().memory_info().vms + 400 * 10**6
resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
try:
    pm.read_front(io.BytesIO(b"1.5," * 19_000_000))
except ValueError as error:
    print(error)
"""
    assert "line 1 is longer than" in subprocess.check_output(
        [sys.executable, "-c", code], text=True
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("name,cost,mass\n", "a header on line 1, but no rows"),
        ("# nothing yet\n", "only comments"),
        ("a,b\nx,y\nz,w\n", "no cell up to line 3 holds a number"),
        (xlsx([["a", "b"], ["=1+1", "=2*3"]]), "formulas, such as that in A2, have no stored"),
        (xlsx([["a", "b"], [1, "=A2"], [2, "=A3"]]), "formulas, such as that in B2"),
        ('[\n {"a": 1,\n "b": 2}\n]', "looks like JSON"),
    ],
    ids=lambda value: value if isinstance(value, str) else "workbook",
)
def test_a_refusal_gives_the_real_cause(content, message):
    with pytest.raises(ValueError, match=message):
        read(content)
