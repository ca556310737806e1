import re

from factorsim.catalogue.builtin import CATALOGUE, declared
from tools import methods


def pages(checkout):
    return [checkout / "README.md", *sorted((checkout / "docs").rglob("*.md"))]


def anchors(path):
    text = re.sub(r"```.*?```", "", path.read_text("utf-8"), flags=re.S)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in re.findall(r"^#+ (.*)", text, re.M)}


def test_the_methods_page_is_what_the_declarations_say():
    assert methods.PAGE.read_text("utf-8") == methods.page(), "run: make generated"


def test_every_method_has_a_formula_and_every_estimator_advice():
    for role, functions in CATALOGUE.items():
        for name, function in functions.items():
            assert function.__doc__, name
            assert role != "estimator" or (declared(function).family and declared(function).use), name


def test_links_lead_somewhere(checkout):
    for page in pages(checkout):
        for target, anchor in re.findall(r"\]\((?!http)([^)# ]*)#?([^) ]*)\)", page.read_text("utf-8")):
            path = page.parent / target if target else page
            assert path.exists(), f"{page}: {target}"
            assert not anchor or anchor in anchors(path), f"{page}: {target}#{anchor}"
