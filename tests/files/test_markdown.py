import pytest

from tests.files.samples import noted, read

TABLE = "| model | time | error |\n|---|--:|:-:|\n| big one | 21.34 | 2 |\n| B | 9.5 | 3 |\n"
ROWS = [["big one", 21.34, 2], ["B", 9.5, 3]]
LOG = "BenchmarkDotNet 0.13 on 8 cores\n" + "run 1 2 3\n" * 5 + "cat a | sort\n"
OTHER = "| a | b |\n|-|-|\n| 1 | 2 |\n"
DOCUMENTS = {
    "under a fenced block": f"```\n{LOG}```\n{TABLE}",
    "between tildes and prose": f"~~~ini\n{LOG}~~~\n\n{TABLE}\nWe ran 3 seeds, for 20 s.\n",
    "under a fenced example": f"```\n{OTHER}```\n\n{TABLE}",
    "in a fence": f"# Results\n```markdown\n{TABLE}```\n",
    "after a table of words": f"| key | meaning |\n|-|-|\n| a | b |\n\n{TABLE}",
    "before another table": f"{TABLE}\n{OTHER}",
    "quoted": "".join(f"> {line}\n" for line in TABLE.splitlines()),
    "without borders": "".join(f"{line.strip('| ')}\n" for line in TABLE.splitlines()),
    "with windows lines": TABLE.replace("\n", "\r\n"),
    "with terminal colours": "\x1b[32m" + TABLE.replace("\n", "\x1b[0m\n", 1),
    "with a row of units": TABLE.replace("| big", "| | ms | % |\n| big"),
    "with a gap": TABLE.replace("| B", "\n| B"),
    "with bold headings": TABLE.replace("time", "**time**"),
    "with a bold total": TABLE + "| **Total** | **30.84** | **5** |\n",
    "with a section": TABLE.replace("| B", "| *Small models* |\n| B"),
}


@pytest.mark.parametrize("content", DOCUMENTS.values(), ids=DOCUMENTS)
def test_the_table_is_found(content):
    frame = read(content)
    assert list(frame) == ["model", "time", "error"] and frame.to_numpy().tolist() == ROWS


@pytest.mark.parametrize(
    "form",
    [
        *("**#**", "*#*", "__#__", "_#_", "***#***", "**_#_**", "`#`", "==#==", "$#$"),
        *("<b>#</b>", "<u>**#**</u>", r"$\mathbf{#}$", "**#** ± 0.1", "**# ± 0.1**", "#&nbsp;"),
    ],
)
def test_emphasis(form):
    assert read(TABLE.replace("21.34", form.replace("#", "21.34"))).to_numpy().tolist() == ROWS


def test_bold_numbers_outside_markdown():
    assert read("a,b\n**1.5**,**2**\n3,1\n").to_numpy().tolist() == [[1.5, 2], [3, 1]]


@pytest.mark.parametrize("cell", ["~~21.34~~", "2*3*4", "1_000_0", "21.34*"])
def test_other_marks_are_not_emphasis(cell):
    with pytest.raises(ValueError, match="line 3, column 'time'"):
        read(TABLE.replace("21.34", cell))


def test_labels_stay_as_typed():
    assert read(TABLE.replace("big one", r'__init__ \| 5"')).model[0] == '__init__ | 5"'


def test_headings_that_are_numbers():
    assert list(read(TABLE.replace("time | error", "512 | 1024"))) == ["model", "512", "1024"]


def test_a_stray_bar_in_the_header():
    with pytest.raises(ValueError, match="line 1 has 4 headings for 3 columns"):
        read(TABLE.replace("model", "model|size"))


def test_several_tables():
    assert "read one with --header 6" in noted(f"{TABLE}\n{OTHER}")[1]
    assert read(f"{TABLE}\n{OTHER}", header=6).to_numpy().tolist() == [[1, 2]]
    assert [len(read(f"{TABLE}\n{TABLE}", block=block)) for block in (None, 2)] == [4, 2]


def test_a_table_inside_a_csv_cell_is_text():
    assert list(read(f'cost,mass,notes\n1,2,"see\n\n{OTHER}"\n2,1,\n')) == ["cost", "mass", "notes"]
