"""Nothing that the package saves may destroy a user's file, or arrive in part."""

import errno
import os
import shutil

import pytest

import hieranalysis as ha
from hieranalysis.views.cli.program import main
from tests.support import ROOT

MESSY = ROOT / "tests" / "messy"


@pytest.fixture(scope="module")
def fit():
    return ha.lars(ha.read_experiment(MESSY / "clean.csv"))


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("results.xlsx", (MESSY / "same_sheet.xlsx").read_bytes()),
        ("runs.csv", b"A,y\n1,2\n"),
        ("misnamed.html", b"A,y\n1,2\n"),
        ("export.xls", b"<html><table><tr><td>1</td></tr></table></html>"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_report_replaces_nothing_but_a_page(fit, name, content, tmp_path):
    (tmp_path / name).write_bytes(content)
    (tmp_path / "link.html").symlink_to(tmp_path / name)
    for target in (name, "link.html"):
        with pytest.raises(ha.ExperimentError, match="not an HTML page"):
            ha.report(fit, tmp_path / target)
    assert (tmp_path / name).read_bytes() == content


def test_a_report_replaces_a_page_and_keeps_its_permissions(fit, tmp_path):
    page = tmp_path / "page.html"
    page.write_text("<!doctype html><p>old</p>")
    page.chmod(0o640)
    assert "Temp" in ha.report(fit, page).read_text(encoding="utf-8")
    assert page.stat().st_mode & 0o777 == 0o640
    assert ha.report(fit, page.rename(tmp_path / "earlier_report")).exists()


def test_the_input_survives_under_any_spelling(tmp_path, monkeypatch, capsys):
    data = shutil.copy(MESSY / "clean.csv", tmp_path / "runs.csv")
    monkeypatch.setenv("HOME", str(tmp_path))
    assert main(["analyze", str(data), "--report=~/runs.csv"]) == 2
    assert "not an HTML page" in capsys.readouterr().err
    assert data.read_bytes() == (MESSY / "clean.csv").read_bytes()


def test_a_full_disk_leaves_the_old_file_whole(fit, tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    sheet = ha.run_sheet(ha.definitive_screening(4))
    for name in ("page.html", "plan.csv"):
        (tmp_path / name).write_text("<p>old</p>")
    monkeypatch.setattr("os.fsync", disk_full)
    with pytest.raises(ha.ExperimentError, match="No space left"):
        ha.report(fit, tmp_path / "page.html")
    with pytest.raises(ha.ExperimentError, match="No space left"):
        ha.write_run_sheet(sheet, tmp_path / "plan.csv", overwrite=True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["<p>old</p>"] * 2


@pytest.mark.parametrize("hard_links", [True, False])
def test_a_file_that_appears_at_the_last_moment_is_kept(
    tmp_path, monkeypatch, hard_links
):
    def unsupported(*_):
        raise OSError(errno.EPERM, "Operation not permitted")

    if not hard_links:
        monkeypatch.setattr(os, "link", unsupported)
    sheet = ha.run_sheet(ha.definitive_screening(4))
    free = ha.write_run_sheet(sheet, tmp_path / "free.csv")
    assert len(free.read_text().splitlines()) == len(sheet) + 1

    taken = tmp_path / "taken.csv"
    monkeypatch.setattr(os, "fsync", lambda _: taken.write_text("results"))
    with pytest.raises(ha.ExperimentError, match="already exists"):
        ha.write_run_sheet(sheet, taken)
    assert taken.read_text() == "results" and set(tmp_path.iterdir()) == {free, taken}


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("design --factors 4 -o absent/plan.csv", "there is no folder"),
        ("design --factors A=1:2 Rep=1:3 C=4:5 -o plan.csv", "'Rep' would not be read"),
        ("analyze runs.csv --report absent/page.html", "there is no folder"),
    ],
)
def test_a_bad_target_is_refused_before_the_work(
    command, cause, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    for work in (
        "design.plan_design",
        "design.search_design",
        "analyze.read_experiment",
    ):
        monkeypatch.setattr(
            f"hieranalysis.views.cli.{work}", lambda *_, **__: pytest.fail("it began")
        )
    assert main(command.split()) == 2 and cause in capsys.readouterr().err
    sound = command.replace("absent/", "").replace("Rep=", "B=")
    with pytest.raises(pytest.fail.Exception, match="it began"):
        main(sound.split())
