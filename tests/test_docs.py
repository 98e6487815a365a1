import re
from pathlib import Path

import pytest

from synth.voicing import SETTINGS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    return re.findall(r"```python\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S)


@pytest.mark.parametrize("page", ["scripting.md", "sbf.md", "reading-files.md", "instruments.md"])
def test_the_examples_run(page, tmp_path, monkeypatch, cli):
    monkeypatch.chdir(tmp_path)
    assert cli("render", "Sine", "-o", "note.wav", "--duration", "0.1").code == 0
    Path("note.wav").rename("note.flac")
    Path("scope.csv").write_text("t,CH1,CH2\n0,0,1\n1,1,0\n2,0,1\n")
    assert examples(page)
    exec("\n".join(examples(page)), {})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", (page.parent / target).read_text("utf-8"), re.M)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_every_playing_setting_is_listed():
    text = (ROOT / "docs" / "timbre-format.md").read_text("utf-8")
    assert re.findall(r"^\| `(\w+)`", text.partition("## Playing")[2], re.M) == list(SETTINGS)
