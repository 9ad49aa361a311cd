"""The HTML report: what it holds, in which order, and what it may replace."""

import warnings
from html import escape

import matplotlib.pyplot as plt
import numpy as np
import pytest

import hieranalysis as ha
from hieranalysis.core.results import summarise
from hieranalysis.views.cli.program import main
from hieranalysis.views.report import is_page
from tests.support import ROOT, factorial

MESSY = ROOT / "tests" / "messy"
# How a report began before it had a generator tag.
UNTAGGED = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><title>Analysis of y</title><style>
body { font: 16px/1.5 system-ui, sans-serif; color: #222;
  max-width: 64em; margin: 2em auto; padding: 0 1em; }
.verdict { font-size: 1.1em; background: #eef6fb;
  border-left: 5px solid #0072B2; padding: 0.8em 1em; }
.warnings { background: #fdf3ea;
  border-left: 5px solid #D55E00; padding: 0.6em 1em 0.6em 2em; }
.figures { display: grid;
  grid-template-columns: repeat(auto-fill, minmax(min(26em, 100%), 1fr)); gap: 1.5em; }
figure { margin: 0; }
img { width: 100%; }
figcaption { font-size: 0.85em; color: #555; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th { border-bottom: 1px solid #999; }
</style></head><body></body></html>
"""


def page_of(result, folder):
    return ha.report(result, folder / "page.html").read_text(encoding="utf-8")


def test_a_report_when_the_data_show_nothing(tmp_path):
    result = ha.analyze(ha.load_dataset("fractional_2_9_5"))
    assert not result.active
    assert escape(result.verdict()) in page_of(result, tmp_path)


def test_the_best_settings_and_the_shape_have_a_report(tmp_path):
    fit = ha.fit(ha.load_dataset("reactor_eci"), ["X2", "X4", "X2:X4"])
    for result in (ha.optimise(fit, "maximise"), ha.canonical(fit)):
        assert result.summary().html in page_of(result, tmp_path)


def test_the_report_option(tmp_path):
    data, page = MESSY / "same_minitab.csv", tmp_path / "page.html"
    assert main(["analyze", str(data), "--report", str(page)]) == 0
    lines = ha.read_experiment(data).describe_columns()
    assert any("StdOrder" in line for line in lines)
    assert all(escape(line) in page.read_text(encoding="utf-8") for line in lines)


def test_the_report_option_spares_the_data(tmp_path, capsys):
    data, content = tmp_path / "runs.csv", (MESSY / "clean.csv").read_bytes()
    data.write_bytes(content)
    assert main(["analyze", str(data), "--report", str(data)]) == 2
    assert data.read_bytes() == content
    nowhere = tmp_path / "absent" / "page.html"
    assert main(["analyze", str(data), "--report", str(nowhere)]) == 2
    assert "Cannot write" in capsys.readouterr().err


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_our_own_reports_are_known_under_any_name(newline, tmp_path):
    fit = ha.fit(ha.load_dataset("reactor_eci"), ["X2"])
    path = tmp_path / "runs.xls"
    for text, ours in [
        (page_of(ha.optimise(fit), tmp_path), True),
        (UNTAGGED, True),
        ("<html><table><tr><td>1</td></tr></table></html>", False),
    ]:
        path.write_text(text, encoding="utf-8", newline=newline)
        assert is_page(path) == ours


def test_a_missing_glyph_in_a_report_points_at_the_caller(tmp_path):
    table = factorial(3).rename(columns={"A": "温度"})
    y = 9 * table["温度"] + np.random.default_rng(0).normal(size=8)
    fit = ha.lenth(ha.Experiment(table, y))
    font = plt.rc_context({"font.family": "DejaVu Sans"})
    with font, warnings.catch_warnings(record=True, action="always") as seen:
        ha.report(fit, tmp_path / "page.html")
    assert [w.filename for w in seen if "Glyph" in str(w.message)] == [__file__] * 2


@pytest.mark.parametrize("method", [ha.analyze, ha.lars])
def test_the_classical_tables_come_before_the_figures(method, tmp_path):
    result = method(ha.load_dataset("reactor_eci"))
    top, _, rest = page_of(result, tmp_path).partition('<div class="figures">')
    first = [s for s in result.sections() if s.key in ("means", "coded", "anova")]
    assert len(first) == (3 if method is ha.analyze else 2)
    assert summarise(first).html in top
    assert not any(escape(section.heading) in rest for section in first)
