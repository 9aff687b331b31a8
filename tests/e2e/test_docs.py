"""Every `fluxo` command in the docs works, and every link leads somewhere."""

import re

import pytest
from manual import BLOCK, PAGES, Command, Reader, mentions, shell_commands
from programs import ROOT, fluxo

TUTORIAL = ROOT / "docs/tutorial.md"


def pages_with(find):
    return [pytest.param(page, id=page.name) for page in PAGES if find(page)]


def wording(line):
    """A line up to its first figure. The figures depend on the search's luck."""
    return re.split(r"\d", line)[0].split()


@pytest.mark.parametrize("page", pages_with(lambda p: p != TUTORIAL and shell_commands(p)))
def test_a_pages_commands_run_in_order_and_print_what_it_shows(page, tmp_path):
    with Reader(page, tmp_path) as reader:
        for command in shell_commands(page):
            printed = [wording(line) for line in reader.play(command).splitlines()]
            if command.shown and command.shown[0] != "...":
                assert wording(command.shown[0]) in printed, command.text


def test_the_tutorial_prints_exactly_what_it_shows(tmp_path):
    with Reader(TUTORIAL, tmp_path) as reader:
        for command in shell_commands(TUTORIAL):
            printed = reader.play(command).splitlines()
            for line in command.shown:
                if line.startswith(("install ", "tear down ")):
                    assert reader.unread.readline().rstrip() == line, command.text
                else:
                    assert line in [*printed, "..."], command.text


# What a reader would put in the place of a placeholder, or add to a command that is only named.
FILLED_IN = {
    "DEMAND": "'LIS>WAW'",
    "DUMP...": "frr.json --allow-removal --dry-run",
    "FILE...": "deploy/examples/backbone.json",
    "ID": "192.0.2.1",
    "FILE": "schedule.json",
    "NAME": "LIS",
    "PERIOD": "Mon --dry-run --force",
    "SOURCE": "LIS",
    "TARGET": "WAW",
    "V": "100",
    "--scenario": "--scenario scenario.json",
}
COMPLETED = {
    "fluxo apply": "scenario.json --dry-run",
    "fluxo convert": "deploy/examples/backbone.json",
    "fluxo demand load": "deploy/examples/backbone.json --dry-run",
    "fluxo explain": "'LIS>WAW'",
    "fluxo pareto --preset classic": "deploy/examples/backbone.json --time-limit 0.2",
    "fluxo replay": "deploy/examples/day.csv --interval 0",
    "fluxo schedule": "deploy/examples/backbone.json deploy/examples/week.json --iterations 1",
    "fluxo undo": "--to 1 --dry-run",
}


def test_the_commands_in_running_text_run(tmp_path):
    with Reader(ROOT / "docs/formats.md", tmp_path) as reader:
        fluxo("load", ROOT / "deploy/examples/backbone.json", "--server", reader.plain.address)
        reader.play(Command(f"fluxo schedule {COMPLETED['fluxo schedule']} --out schedule.json"))
        for text in sorted({text for page in PAGES for text in mentions(page)}):
            words = [FILLED_IN.get(word, word) for word in text.split()]
            reader.play(Command(" ".join([*words, COMPLETED.get(text, "")])))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", BLOCK.sub("", page.read_text())):
        name, _, anchor = target.partition("#")
        file = page.parent / name if name else page
        assert file.exists(), target
        assert not anchor or anchor in anchors(file), target


def test_the_glossary_names_types_that_are_where_it_says():
    links = re.findall(r"\[`(\w+)`\]\(([^)]+)\)", (ROOT / "docs/glossary.md").read_text())
    assert links
    for name, file in links:
        declared = rf"(class|struct|using) {name}\b|\w {name}\("
        assert re.search(declared, (ROOT / "docs" / file).read_text()), name
