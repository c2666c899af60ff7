"""Columns that are not objectives: marks of feasibility, and decision variables."""

import pandas as pd
import pytest

from tests.files.samples import noted, xlsx


def objectives(frame):
    return list(frame.select_dtypes("number"))


def marked(heading, cells):
    columns = {"cost": [1, 4, 9, 0.5], "mass": [9, 4, 1, 0.5], heading: cells.split("|")}
    return pd.DataFrame(columns).to_csv(index=False)


@pytest.mark.parametrize("options", [{}, {"objectives": ["cost", "mass"]}])
@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("feasible", "True|True|True|False"),
        ("Feasible?", "yes|Y|YES|no"),
        ("isFeasible", "1|1.0|1|0"),
        ("feasibility", "feasible|feasible|feasible|Infeasible"),
        ("valid", "✓|✓|✓|✗"),
        ("constraints_ok", "WAHR|WAHR|WAHR|FALSCH"),
        ("infeasible", "0|0|0|1"),
        ("constraint violated", "false|false|false|true"),
        ("status", "optimal|optimal|time limit|INFEASIBLE"),
        ("constraint_violation", "0|0.0|0e0|1e-3"),
        ("Total violation (mm)", "0|0|0|0,5"),
        ("n_violations", "0|0|0|2"),
        ("CV", "0|0|0|inf"),
        ("constr1", "0|0|0|3"),
        ("constraint_stress", "-1|-2|0|3"),
        ("G", "-1|-2|0|3"),
        ("g_1", "-1e3|-2|-0.0|3"),
        ("constraints", "ok|ok|ok|violated"),
        ("system_attrs_constraints", "(-1.0,)|(0.0,)|(-2.5,)|(7.5,)"),
        ("user_attrs_constraint", "[-1, 0]|[-1.  -2.]|[]|[-1e-05, 1e-05]"),
        ("system_attrs_constraints", "(np.float64(-1.0),)|(0,)|(0,)|(np.float64(7.5),)"),
    ],
)
def test_an_infeasible_row_is_skipped(heading, cells, options):
    frame, notes = noted(marked(heading, cells), **options)
    assert frame.cost.tolist() == [1, 4, 9] and objectives(frame) == ["cost", "mass"]
    assert f"skipped 1 of 4 rows as infeasible, according to {heading!r}: line 5" in notes


def test_marks_in_a_workbook():
    assert noted(xlsx([["a", "b", "feasible"], [1, 2, True], [0, 0, False]]))[0].a.tolist() == [1]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("cv", "0.1|0.2|0.3|0.4"),
        ("feasibility", "1|3|5|0"),
        ("valid", "0.91|0.93|1|0"),
        ("G1", "12|0|15|9"),
        ("constraints", "0|10|20|30"),
        ("sla_violations", "0|1|2|3"),
    ],
)
def test_a_measure_with_a_like_name_stays_an_objective(heading, cells):
    frame, _ = noted(marked(heading, cells))
    assert len(frame) == 4 and heading in objectives(frame)


def test_a_violation_may_be_an_objective():
    content = marked("constraint_violation", "0|0|0|2")
    assert len(noted(content, objectives=["cost", "constraint_violation"])[0]) == 4
    assert noted("cost,violation / 1,3 / 2,0")[0].violation.tolist() == [3, 0]


@pytest.mark.parametrize(
    ("heading", "cells"), [("feasible", "yes|yes|yes|maybe"), ("constr_violation", "0|0|0|-2")]
)
def test_a_mark_that_leaves_a_doubt(heading, cells):
    frame, notes = noted(marked(heading, cells))
    assert len(frame) == 4 and "feasible, and they are kept: line 5" in notes


def test_no_feasible_row():
    with pytest.raises(ValueError, match="no row is feasible, according to 'feasible'"):
        noted(marked("feasible", "no|no|no|no"))


def headed(headings):
    width = headings.count(",") + 1
    return noted(f"{headings} / {','.join(['1.5'] * width)} / {','.join(['2.5'] * width)}")


@pytest.mark.parametrize(
    ("variables", "wanted"),
    [
        ("var_x0,var_x1", "obj_0,obj_1"),
        ("in:a,in:b", "out:c,out:d"),
        ("in:a", "cost,mass"),
        ("x1,x2", "cost,mass"),
        ("X_0,X_1", "cost,mass,sag"),
        ("x[0],x[1]", "f[0],f[1]"),
        ("x1 (mm),x2 (mm)", "cost,mass"),
        ("x1_1,x1_2", "cost,mass"),
        ("Variable 1,Variable 2", "cost,mass"),
        ("dv_width", "cost,mass"),
        ("var_width,var_height", "cost,mass"),
        ("params_lr,params_depth", "loss,latency"),
        ("config/lr,params.depth", "loss,latency"),
        ("input_a,input_b", "output_c,output_d"),
        ("width,height", "objective_cost,objective_mass"),
        ("x,y", "f1,f2"),
        ("x1,x2", "y1,y2"),
    ],
)
def test_variables_are_left_out(variables, wanted):
    frame, notes = headed(f"{variables},{wanted}")
    assert objectives(frame) == wanted.split(",") and "read as variables" in notes
    assert "counted among" not in notes


@pytest.mark.parametrize(
    ("headings", "in_doubt"),
    [
        ("x1,x2", False),
        ("x1,x2,x3", False),
        ("x,y,z", False),
        ("in:a,out:b", False),
        ("f1,f2,f3", False),
        ("variable cost,fixed cost,params", False),
        ("input price,output price,in/min", False),
        ("cost,x1,x2", True),
        ("cost,mass,t1,t2", True),
        ("f1,f2,cost", True),
        ("x264,x265,size,time", True),
        ("VaR_95,VaR_99,cost,fee", True),
        ("loss,latency,param_count", True),
        ("input_price,output_price,input_tokens,output_tokens", True),
    ],
)
def test_columns_that_stay_objectives(headings, in_doubt):
    frame, notes = headed(headings)
    assert objectives(frame) == headings.split(",") and ("may hold variables" in notes) == in_doubt
