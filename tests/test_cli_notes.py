"""What the commands leave out of a table, what they say about it, and how they name a row."""

import numpy as np
import pandas as pd
import pytest

from prefmoo_lite.cli import main


@pytest.fixture
def prefmoo(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(command, table):
        (tmp_path / "t.csv").write_text(table.replace(" / ", "\n"))
        name, *options = command.split()
        status = main([name, "t.csv", *options])
        out, err = capsys.readouterr()
        assert status == 0, err
        return out.splitlines()[1:], err

    return run


TRIALS = (
    'number,values_0,values_1,system_attrs_constraints,state / 0,1,9,"(-1.0,)",COMPLETE / '
    '1,4,4,"(0.0,)",COMPLETE / 2,9,1,"(-2.0,)",COMPLETE / 3,0.5,0.5,"(7.5,)",COMPLETE / 4,,,,FAIL'
)


@pytest.mark.parametrize(
    ("command", "numbers"),
    [
        ("choose --knee", "102"),
        ("choose --wish values_0=0 values_1=0", "102"),
        ("prune --keep 4", "012"),
        ("rank --sacrifice values_0 --gain values_1", "12"),
        ("explore", ""),
    ],
)
def test_no_command_offers_an_infeasible_row(prefmoo, command, numbers):
    rows, err = prefmoo(command, TRIALS)
    assert "".join(row[0] for row in rows) == numbers and "in doubt" not in err
    assert "skipped 1 of 4 rows as infeasible" in err and "rows read: 3" in err


def test_a_column_that_the_question_names_is_an_objective(prefmoo):
    table = "cost,mass,violation / 1,9,0 / 4,4,0 / 0.5,0.5,2"
    assert prefmoo("choose --wish violation=3 --top 1", table)[0] == ["0.5,0.5,2"]
    table = "cost,mass,x1,x2 / 1,1,5,5 / 2,2,0,0"
    assert prefmoo("choose --knee", table)[0] == ["1,1,5,5"]
    assert prefmoo("choose --wish x1=0", table)[0] == ["2,2,0,0", "1,1,5,5"]


def test_an_objective_under_its_own_heading_may_count_the_rows(prefmoo):
    table = "x1,f1,f2,f3 / " + " / ".join(f"0.5,{i},{9 - i}.5,1.5" for i in range(5))
    assert len(prefmoo("prune --keep 5", table)[0]) == 5


def test_a_column_named_population(prefmoo):
    rows, _ = prefmoo("rank --sacrifice cost --gain population", "cost,population / 1,9 / 2,4")
    assert rows == ["2,4,1.0,1"]


def test_a_forgotten_direction(prefmoo):
    table = "name,top1,latency / A,63,2 / B,88,9"
    _, err = prefmoo("choose --wish top1=85", table)
    assert "top1 63: meets the wish of at most 85 with 22 to spare" in err
    assert "'top1' is minimised, but looks like one to maximise" in err
    _, err = prefmoo("choose --wish top1=85 --maximize top1", table)
    assert "wish of at least 85" in err and "looks like" not in err
    _, err = prefmoo("choose --wish reach=95", table.replace("top1", "reach"))
    assert "every row has 'reach' below your aspiration level" in err


@pytest.mark.parametrize(
    ("heading", "is_doubted"),
    [
        *((name, True) for name in ("Top-1 (%)", "val_acc", "mAP", "Throughput", "reach ↑")),
        *((name, False) for name in ("top1_error", "1-accuracy", "acceleration", "score ↓", "f1")),
    ],
)
def test_headings_that_suggest_a_direction(prefmoo, heading, is_doubted):
    _, err = prefmoo("prune --keep 1", f"{heading},cost / 1,2 / 2,1")
    assert ("looks like one to maximise" in err) == is_doubted


def test_a_hint_when_nearly_every_row_is_on_the_front(prefmoo):
    values = np.random.default_rng(1).random((60, 14))
    table = pd.DataFrame(values, columns=list("abcdefghijklmn")).to_csv(index=False)
    assert "too many columns (14) count as objectives" in prefmoo("prune --keep 3", table)[1]
    assert "too many" not in prefmoo("prune --keep 3 --objectives a,b,c,d,e,f,g,h,i,j", table)[1]


@pytest.mark.parametrize(
    ("labels", "name"),
    [
        ("tuned / True / False / True / False", "line 3"),
        ("tuned,ID / True,7 / False,8 / True,9 / False,3", "ID 8 (line 3)"),
        ("tuned,model / True,A / False,B / True,C / False,D", "B (line 3)"),
        ("state / done / done / done / done", "line 3"),
        ("net,size / res,S / res,L / vit,S / vit,B", "res, L (line 3)"),
        ("net,size / res,S / res,L / vit,S / vit,L", "res, L (line 3)"),
        ("amp,net / True,res / False,res / True,vit / False,vit", "res, amp False (line 3)"),
        ("notes,net / slow,res / the best,vit / old,mlp / new,cnn", "vit (line 3)"),
        ("net,size / res,S / **vit**,L / mlp,S / mlp,L", "vit (line 3)"),
    ],
)
def test_the_best_row_is_named_by_what_tells_it_apart(prefmoo, labels, name):
    numbers = ["cost,mass", "1,9", "2,2", "9,1", "8,8"]
    table = "\n".join(map(",".join, zip(labels.split(" / "), numbers)))
    assert f"best: {name}\n" in prefmoo("choose --knee", table)[1]
