import prefmoo_book as book
from prefmoo_book.alt_text import describe


def test_panels_give_their_titles_and_name_shared_axes_once():
    figure, axes = book.panels(1, 2, names=["cost", "risk"], share=True)
    for ax, title in zip(axes, ("before", "after")):
        book.draw(ax, [(1, 2)], label="front", title=title)
    assert describe(figure) == (
        "2 panels: plot of risk against cost. Titles: before; after. It shows front."
    )


def test_bars_three_dimensions_and_logarithmic_axes_are_described_without_coordinates():
    bars, ax = book.panels(names=["method", "wins"])
    ax.bar(["a", "b"], [1, 2], label="ours")
    assert describe(bars) == "Bar chart of wins against method. It shows ours."
    cube, ax = book.panels(n_obj=3, names=["a", "b", "c"])
    book.draw(ax, [(1, 2, 3)], label="best")
    assert describe(cube) == "3D plot of a, b and c. It shows best."
    tiny, ax = book.panels(names=["a", "b"])
    book.draw(ax, [(1, 1e-9), (2, 1)], label="gaps")
    ax.set_yscale("log")
    assert describe(tiny) == "Plot of b against a. It shows gaps."


def test_a_picture_with_nothing_to_describe_falls_back_on_its_caption():
    assert 'alt="Empty axes"' in book.figure(book.panels()[0], "Empty axes. No more.").content
