"""What is added to a notebook for Quarto."""

import re

import pytest

from tools.book.contents import all_pages, cells_of, works
from tools.book.markup import in_prose, with_citations, with_equation_links


@pytest.mark.parametrize(
    "text, linked",
    [
        ("By equation 2, and equations 1 and 3.", ["2", "1", "3"]),
        ("Equations 1 to 3 of the mean", ["1", "3"]),
        ("Equation 7 is on no such page.", []),
        ("This is equation 2 of Yu and Joseph, or their equation 3.", []),
        ("[equation 2 of that page](other.ipynb), and `equation 2`", []),
    ],
)
def test_only_this_pages_equations_are_linked(text, linked):
    found = with_equation_links(text, {"1", "2", "3"})
    assert re.findall(r"#equation-(\d+)", found) == linked


def test_both_ways_to_name_a_work_are_cited():
    text = "Lenth (1989) and REML (Patterson and Thompson 1971)"
    assert with_citations(text) == "Lenth [-@lenth1989] and REML [@patterson1971]"


def test_the_bibliography_holds_just_the_works_that_are_named():
    cited, unknown = set(), []

    def look(prose):
        unknown.extend(re.findall(r"[A-Z][a-z]+ \(?(?:19|20)\d\d\)", prose))
        return prose

    for page in all_pages():
        for cell in cells_of(page):
            if cell["cell_type"] == "markdown":
                text = in_prose(with_citations(cell["source"]), look)
                cited |= set(re.findall(r"\[-?@(\w+)\]", text))
    assert unknown == [] and cited == set(works().values())
