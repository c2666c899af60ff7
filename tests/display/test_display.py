import re

import numpy as np
import pandas as pd
import pytest

import prefmoo_book as book
import prefmoo_lite as pm
from tests.helpers import own_problem


def test_text_is_escaped():
    html = book.table(pd.DataFrame({"<a>": ["<script>", book.stacked("<b>", "x")]}), "<i>").content
    assert not re.search("<(a|script|b|i)>", html) and "&lt;b&gt;<br>x" in html


@pytest.mark.parametrize("n_obj", [3, 5])
def test_a_result_plots_in_any_number_of_objectives(n_obj):
    problem = own_problem(lambda X: np.cos(X[:, :1] * np.arange(1, n_obj + 1) * 3), n_obj)
    ax = pm.optimize(problem, pm.WASFGA(reference_point=[0] * n_obj, pop_size=10), 3, seed=1).plot()
    ax.figure.canvas.draw()
    assert ax.get_legend_handles_labels()[1] == ["solutions", "reference point"]
