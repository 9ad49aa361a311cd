"""Columns whose role is not what their name or their place suggests.

Each file in misread/ stands for a kind, so each test also tries others of that kind.
The guards at the end are honest tables, which must be read without a doubt.
"""

from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest

import hieranalysis as ha
from hieranalysis.files.column_names import find_run_order
from hieranalysis.views.cli.program import main
from tests.support import ROOT

MISREAD = ROOT / "tests" / "misread"

pytestmark = pytest.mark.filterwarnings("ignore::hieranalysis.ExperimentWarning")


@pytest.fixture
def read(tmp_path):
    def save_and_read(table, **options):
        table.to_csv(tmp_path / "runs.csv", index=False)
        return ha.read_experiment(tmp_path / "runs.csv", **options)

    return save_and_read


def grid(*levels, copies=1):
    """A full factorial in standard order."""
    rows = [row[::-1] for row in product(*levels[::-1])] * copies
    return pd.DataFrame(rows, columns=list("ABCDEFGH"[: len(levels)]))


def cube(k, copies=1):
    return grid(*[(-1, 1)] * k, copies=copies)


def composite(k, alpha, centres):
    star = [sign * alpha * row for row in np.eye(k) for sign in (-1, 1)]
    rows = np.vstack([cube(k), star, np.zeros((centres, k))])
    return pd.DataFrame(rows, columns=cube(k).columns)


def noise(table, seed=0):
    return np.random.default_rng(seed).normal(size=len(table))


def with_y(design, extra=0):
    y = 60 + 5 * design.A + 3 * design.B + noise(design) + extra
    return design.assign(y=y.round(2))


def before_y(table, **columns):
    return table.drop(columns="y").assign(**columns, y=table.y)


def shuffled(n, seed=0):
    return np.random.default_rng(seed).permutation(n) + 1


def names(exp):
    return [factor.name for factor in exp.factors]


def doubted(exp, *words):
    return any(all(word in doubt for word in words) for doubt in exp.doubts)


def slopes(exp, terms, coded=True):
    """Least squares on the runs as they were read, apart from the package's methods."""
    x = exp.settings[:, [names(exp).index(term) for term in terms]]
    if coded:
        x = (x - x.min(axis=0)) / np.ptp(x, axis=0) * 2 - 1
    return np.linalg.lstsq(np.column_stack([np.ones(len(x)), x]), exp.y)[0][1:]


# A result with few values


def test_rating_file():
    exp = ha.read_experiment(MISREAD / "rating_response_fitted_as_factor.csv")
    assert names(exp) == list("ABCD") and doubted(exp, "'Grade'", "factors")
    assert slopes(exp, "ABC") == pytest.approx([3.487, 2.425, 1.712], abs=1e-3)


@pytest.mark.parametrize("design", [cube(4), cube(3, 3), grid(*[(-1, 0, 1)] * 3)])
@pytest.mark.parametrize("marks", [(1, 2, 3, 4, 5), ("bon", "moyen", "mauvais")])
def test_a_rating_is_never_a_factor_in_silence(read, design, marks):
    table = with_y(design)
    table = before_y(table, Aspect=pd.cut(table.y, len(marks), labels=marks))
    assert doubted(read(table), "'Aspect'", "factors")
    confirmed = read(table, factors=[*design, "Aspect"])
    assert "Aspect" in names(confirmed) and not confirmed.doubts


# Two responses


def test_two_responses_file():
    with pytest.raises(ha.ExperimentError, match="'Yield' and 'Purity'.*not replic"):
        ha.read_experiment(
            MISREAD / "two_responses_pooled_as_replicates.csv", ["Yield", "Purity"]
        )


@pytest.mark.parametrize(
    ("name", "other"),
    [
        ("Reinheit", lambda t: t.y + 8 + noise(t, 1)),
        ("Reinheit", lambda t: 60 + 6 * t.C + noise(t, 1)),
        ("y2", lambda t: t.y + 40 + noise(t, 1)),
        ("y2", lambda t: 120 - t.y + noise(t, 1)),
        ("y2", lambda t: 60 + 0.3 * noise(t, 1)),
    ],
)
def test_different_responses_are_doubted(read, name, other):
    table = with_y(cube(4))
    exp = read(table.assign(**{name: other(table)}), response=["y", name])
    assert doubted(exp, repr(name), "may not be replicates")


def test_true_replicates_are_pooled(read):
    table = with_y(cube(4))
    again = (table.y + noise(table, 1)).round(2)
    assert not read(table.assign(y2=again), response=["y", "y2"]).notes
    exp = read(table.assign(Again=again), response=["y", "Again"])
    assert exp.n_runs == 32 and not exp.doubts and "Pooled" in exp.notes[0]


# Factors with the names of bookkeeping


def test_bookkeeping_names_file():
    exp = ha.read_experiment(MISREAD / "factors_named_like_bookkeeping.csv")
    found = slopes(exp, ["Build type", "Replicates", "Threads"])
    assert found == pytest.approx([4.975, 3.062, 2.10], abs=1e-3) and not exp.doubts


@pytest.mark.parametrize(
    ("name", "levels"),
    [
        ("Rep", (5, 10)),
        ("Notes", ("printed", "spoken")),
        ("Date", ("Medjool", "Deglet")),
        ("Residual", (0.1, 0.5)),
        ("Point type", ("chisel", "bullet")),
        ("Predicted demand", (100, 200)),
        ("SD", (1.5, 3)),
    ],
)
def test_a_balanced_column_is_a_factor_by_any_name(read, name, levels):
    table = with_y(cube(3, 2))
    table["A"] = table.A.map({-1: levels[0], 1: levels[1]})
    exp = read(table.rename(columns={"A": name}))
    assert names(exp) == [name, "B", "C"] and not exp.doubts


def test_replicate_numbers_are_doubted_only_if_they_matter(read):
    rep = np.repeat([1, 2], 8)
    quiet = read(before_y(with_y(cube(3, 2)), Rep=rep))
    assert names(quiet) == list("ABC") and not quiet.doubts
    table = before_y(with_y(cube(3, 2), 6 * rep), Rep=rep)
    assert doubted(read(table), "'Rep'", "block")
    assert not read(table, block="Rep").doubts


# Columns that are set aside, but explain the response


def test_dates_file(capsys):
    exp = ha.read_experiment(MISREAD / "dates_as_blocks.csv")
    assert exp.block.name == "Date" and doubted(exp, "'Date'", "A:B:C")
    assert main(["analyze", str(MISREAD / "dates_as_blocks.csv")]) == 0
    assert "'Date'" in "".join(capsys.readouterr().out.splitlines()[:12])


@pytest.mark.parametrize(
    "days", [("03.03.2025", "04.03.2025"), ("3/3/2025", "3/9/2025")]
)
@pytest.mark.parametrize("alias", ["ABC", "CD", "ABCDE"])
def test_dates_that_shift_the_response_are_blocks(read, days, alias):
    design = cube(5)
    late = design[list(alias)].prod(axis=1) > 0
    dates = np.where(late, *days)
    assert read(before_y(with_y(design, 8 * late), Jour=dates)).block.name == "Jour"
    steady = read(before_y(with_y(design), Jour=dates))
    assert steady.block is None and not steady.doubts


def test_dates_do_not_swallow_a_factor(read):
    table = with_y(cube(4))
    exp = read(before_y(table, Date=np.where(table.A > 0, "2025-03-03", "2025-03-04")))
    assert exp.block is None and doubted(exp, "'Date'", "told from A")


def test_drift_and_conditions_are_doubted(read):
    design, order = cube(5), shuffled(32)
    assert doubted(read(before_y(with_y(design, order / 3), Folge=order)), "'Folge'")
    damp = (50 + 5 * noise(design, 1)).round(1)
    exp = read(before_y(with_y(design, damp / 2), Humidity=damp), response="y")
    assert doubted(exp, "'Humidity'", "factors")


def test_a_comment_on_an_outlier_names_its_line(read):
    spoiled = np.arange(16) == 5
    table = with_y(cube(4), -20 * spoiled).assign(
        Comments=np.where(spoiled, "leak", "")
    )
    assert doubted(read(table), "'Comments'", "line 7", "exclude")
    assert read(table, exclude=[7]).doubts == ("Left out as requested: line 7.",)


# Settings as they were measured


def test_measured_settings_file():
    exp = ha.read_experiment(MISREAD / "measured_settings_drift.csv")
    assert [len(factor.levels) for factor in exp.factors] == [2, 2, 2, 2]
    table = pd.read_csv(MISREAD / "measured_settings_drift.csv")
    for name, middle in [("Temp", 170), ("pH", 6)]:
        low, high = table.groupby(table[name] > middle).mean().itertuples()
        rise = (high.Yield - low.Yield) / (getattr(high, name) - getattr(low, name))
        assert slopes(exp, [name], coded=False) == pytest.approx([rise], rel=1e-3)
    as_written = ha.read_experiment(
        MISREAD / "measured_settings_drift.csv", factors=["Temp", "pH", "Time"]
    )
    found = slopes(as_written, ["Temp", "pH", "Time"], coded=False)
    assert found == pytest.approx([0.602, -3.942, 3.87], abs=5e-3)


@pytest.mark.parametrize(
    "design", [cube(3), cube(6), grid(*[(-1, 0, 1)] * 3), composite(3, 1.68, 6)]
)
@pytest.mark.parametrize("unit", [1, 1e-9])
def test_logged_settings_are_factors(read, design, unit):
    table = with_y(design)
    table["A"] = unit * (170 + 10 * design.A + 0.2 * noise(design, 1)).round(2)
    exp = read(table)
    assert names(exp) == list(design) and exp.response == "y" and not exp.doubts
    planned = unit * (170 + 10 * np.unique(design.A))
    assert exp.factors[0].levels == pytest.approx(planned, abs=0.5 * unit)


def test_a_response_in_two_clusters_is_no_factor_in_silence(read):
    table = with_y(cube(4))
    scatter = 0.3 * noise(table, 1)
    exp = read(before_y(table, Gloss=50 + 20 * table.C + scatter), response="y")
    assert names(exp) == list("ABCD") and not exp.doubts
    exp = read(before_y(table, Gloss=50 + 20 * table.C * table.D + scatter))
    assert doubted(exp, "'Gloss'", "C:D")


# Computed columns


def test_predicted_and_summary_files():
    exp = ha.read_experiment(MISREAD / "predicted_column_last.csv")
    assert exp.response == "Experimental yield" and not exp.doubts
    exp = ha.read_experiment(MISREAD / "mean_and_sd_columns_last.csv")
    assert exp.response == "Mean" and names(exp) == list("ABCD") and not exp.doubts


@pytest.mark.parametrize("design", [cube(4), cube(3, 2), composite(3, 1.68, 6)])
@pytest.mark.parametrize("name", ["Vorhersage", "予測値", "Predicted y"])
def test_fits_are_not_the_response(read, design, name):
    table = with_y(design)
    x = np.column_stack([np.ones(len(design)), design])
    fits = (x @ np.linalg.lstsq(x, table.y)[0]).round(2)
    exp = read(table.assign(**{name: fits}))
    assert exp.response == "y" and names(exp) == list(design) and not exp.doubts


@pytest.mark.parametrize("count", [2, 5])
def test_readings_with_their_statistics(read, count):
    design = cube(4)
    mesures = pd.DataFrame(
        {f"m{i}": with_y(design, noise(design, i + 1)).y for i in range(count)}
    )
    table = design.join(mesures)
    spread = mesures.std(axis=1).round(3)
    exp = read(table.assign(Moyenne=mesures.mean(axis=1).round(3), Écart=spread))
    assert exp.response == "Moyenne" and names(exp) == list("ABCD")
    exp = read(table.assign(Écart=spread))
    assert exp.n_runs == 16 * count and doubted(exp, "'Écart'", "response")
    assert read(table.assign(Écart=spread), response="Écart").y == pytest.approx(spread)


def test_a_difference_is_a_response(read):
    loss = with_y(cube(4)).y
    before = (500 + 9 * noise(loss, 1)).round(2)
    table = cube(4).assign(Before=before, After=(before - loss).round(2), Loss=loss)
    assert read(table).response == "Loss"


def test_tiny_responses_are_not_statistics_of_each_other(read):
    table = cube(4)
    for seed, name in enumerate(["Leak", "Dark", "Current"]):
        table[name] = 1e-12 * (5 + noise(table, seed))
    exp = read(table)
    assert exp.response == "Current" and doubted(exp, "'Leak'", "'Dark'")


# Runs that are left out


def test_modde_file():
    exp = ha.read_experiment(MISREAD / "modde_excluded_run.csv")
    assert names(exp) == ["Temp", "pH", "Time"] and doubted(exp, "line 5", "Incl/Excl")
    assert slopes(exp, ["Temp", "pH"]) == pytest.approx([6.243, -4.232], abs=1e-3)


@pytest.mark.parametrize(
    ("name", "keep", "drop"),
    [("Status", "inclus", "exclu"), ("Exclude", "", "x"), ("Valid", "TRUE", "FALSE")],
)
def test_flagged_runs_are_left_out(read, name, keep, drop):
    flags = [drop if i in (2, 9) else keep for i in range(16)]
    exp = read(before_y(with_y(cube(4)), **{name: flags}))
    assert exp.n_runs == 14 and doubted(exp, "lines 4, 11", repr(name))


def test_a_flag_in_unknown_words_is_doubted(read):
    table = before_y(with_y(cube(4)), Stan=["tak"] * 15 + ["nie"])
    assert doubted(read(table), "'Stan'", "line 17", "exclude")


def test_an_ingredient_may_be_included_or_excluded(read):
    table = with_y(cube(4))
    exp = read(table.assign(C=table.C.map({-1: "excluded", 1: "included"})))
    assert exp.n_runs == 16 and names(exp) == list("ABCD") and not exp.doubts


def test_exclude_counts_the_lines_of_the_file(tmp_path, capsys):
    table = with_y(cube(4))
    lines = ["A title", "", *table.to_csv(index=False).splitlines()]
    lines[4] += ",one,cell too many"
    lines[8] = "1,-1,1,-1,spilled"
    path = tmp_path / "runs.csv"
    path.write_text("\n".join(lines))
    kept = table.y.drop([1, 5]).tolist()
    exp = ha.read_experiment(path, exclude=[9, 5])
    assert exp.y.tolist() == kept and doubted(exp, "lines 5, 9")
    by_value = ha.read_experiment(path, table.y.to_numpy(), "A,B", exclude=[5, 9])
    assert by_value.y.tolist() == kept
    assert main(["analyze", str(path), "--exclude", "5,9"]) == 0
    assert "lines 5, 9" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("exclude", "message"),
    [
        ([1], "line 1: it is not a run"),
        ([18], "lines 2 to 17"),
        ("5", "line numbers"),
        ([2.5], "line numbers"),
        ([True], "line numbers"),
        (range(2, 18), "Every run"),
    ],
)
def test_bad_exclude(read, exclude, message):
    with pytest.raises(ha.ExperimentError, match=message):
        read(with_y(cube(4)), exclude=exclude)


# Bookkeeping in other languages


def test_german_minitab_file():
    exp = ha.read_experiment(MISREAD / "minitab_german_headers.csv")
    assert names(exp) == ["Temp", "pH", "Zeit", "Druck"] and not exp.doubts
    assert exp.block.name == "Blöcke" and exp.centre_runs.sum() == 4


@pytest.mark.parametrize(
    "header",
    [
        ["OrdreStd", "OrdEssai", "TypePt", "Blocs"],
        ["标准序", "运行序", "点类型", "区组"],
        ["Vakio", "Ajo", "Piste", "Lohkot"],
    ],
)
def test_minitab_in_any_language(read, header):
    design = composite(3, 1.68, 6)
    columns = [range(1, 21), shuffled(20), [1] * 8 + [-1] * 6 + [0] * 6]
    columns.append([1] * 8 + [2] * 6 + [1] * 4 + [2] * 2)
    table = pd.DataFrame(dict(zip(header, columns, strict=True))).join(with_y(design))
    exp = read(table)
    assert names(exp) == list("ABC") and exp.block.name == header[3]
    assert find_run_order(table) == header[1]


def test_a_rank_is_not_taken_for_run_numbers_in_silence(read):
    table = with_y(cube(4))
    assert doubted(read(table.assign(Rang=table.y.rank())), "'Rang'", "response")
    assert read(cube(4).assign(Rang=table.y.rank())).response == "Rang"


@pytest.mark.parametrize(
    "design", [cube(3), cube(3, 2), composite(4, 2, 6), grid(*[(-1, 0, 1)] * 3)]
)
def test_run_order_is_not_standard_order(design):
    n = len(design)
    table = with_y(design).assign(Run=range(1, n + 1))
    assert find_run_order(table) is None
    assert find_run_order(table.rename(columns={"Run": "RunOrder"})) == "RunOrder"
    assert find_run_order(table.assign(StdOrder=shuffled(n))) is None
    assert find_run_order(table.assign(Rang=shuffled(n)), ["Rang"]) is None
    mixed = table.iloc[shuffled(n) - 1].rename(columns={"Run": "Norm"})
    assert find_run_order(mixed.assign(Run=range(1, n + 1))) == "Run"


# Labels of treatments


def test_yates_file():
    exp = ha.read_experiment(MISREAD / "yates_treatment_labels.csv")
    assert names(exp) == list("ABC") and "renames" in exp.roles["Treatment"]


@pytest.mark.parametrize(
    "design", [cube(2, 3), cube(4, 2), grid((0, 1, 2), (0, 1), copies=4)]
)
@pytest.mark.parametrize("spell", ["V{}".format, int])
def test_labels_of_treatments_are_set_aside(read, design, spell):
    number = design.groupby(list(design)).ngroup() + 1
    exp = read(before_y(with_y(design), Variante=number.map(spell)))
    assert names(exp) == list(design) and not exp.doubts


def test_labels_do_not_hide_a_logged_factor(read):
    table = with_y(cube(3, 2))
    table["A"] = (170 + 10 * table.A + 0.2 * noise(table, 1)).round(2)
    assert names(read(before_y(table, Ansatz=list("pqrstuvw") * 2))) == list("ABC")


# Mixtures and pass/fail data


@pytest.mark.parametrize("name", ["mixture_lattice", "mixture_centroid_refused"])
def test_mixture_files(name):
    with pytest.raises(ha.ExperimentError, match="Mixtures are not supported"):
        ha.read_experiment(MISREAD / f"{name}.csv")


@pytest.mark.parametrize(
    ("k", "total", "least"), [(3, 100, 0), (4, 1, 0), (3, 250, 30)]
)
@pytest.mark.parametrize("ovens", [[180], [160, 200]])
def test_mixtures_are_refused(read, k, total, least, ovens):
    steps = np.array([row for row in product(range(4), repeat=k) if sum(row) == 3])
    shares = (least + (total - k * least) * steps / 3).round(2)
    table = pd.DataFrame(shares, columns=list("ABCD"[:k]))
    table = with_y(table.merge(pd.Series(ovens, name="Oven"), how="cross"))
    with pytest.raises(ha.ExperimentError, match=r"'A', 'B', 'C'.*mixture"):
        read(table)
    with pytest.raises(ha.ExperimentError, match="mixture"):
        ha.Experiment(table, "y")


def test_measured_shares_beside_a_design_are_results(read):
    table = with_y(cube(4))
    assert names(read(table.assign(Rest=100 - table.y), response="y")) == list("ABCD")


def test_pass_fail_gets_advice(read):
    with pytest.raises(ha.ExperimentError, match=r"'NOK'.*share that passed"):
        ha.read_experiment(MISREAD / "pass_fail_response.csv")
    passed = with_y(cube(4)).y > 60
    for words in [("gut", "Ausschuss"), ("TRUE", "FALSE")]:
        with pytest.raises(ha.ExperimentError, match="share that passed"):
            read(cube(4).assign(y=np.where(passed, *words)))
    assert doubted(read(cube(4).assign(y=passed * 1), response="y"), "share that")


# Guards against false alarms


def box_behnken(k):
    rows = []
    for pair, signs in product(combinations(range(k), 2), product((-1, 1), repeat=2)):
        rows.append(np.bincount(pair, signs, k))
    return pd.DataFrame(rows + [np.zeros(k)] * 3, columns=cube(k).columns)


def latin_square(m):
    square = grid(range(m), range(m))
    return square.assign(C=((square.A + square.B) % m).map("T{}".format))


HONEST = {
    "four runs": cube(2),
    "saturated": cube(3).eval("D = A * B\nE = A * C\nF = B * C\nG = A * B * C"),
    "lost runs": cube(4).drop([0, 5, 7]),
    "centre points": cube(4).reindex(range(21), fill_value=0),
    "composite": composite(2, 1.414, 5),
    "close axial points": composite(3, 1.08, 2),
    "Box-Behnken": box_behnken(4),
    "Latin square": latin_square(5),
    "mixed levels": grid((0, 1, 2, 3), (0, 1), (0, 1, 2)),
    "doses": grid((0, 0.1, 0.3, 1, 3, 10), (0, 1), copies=2),
    "extra controls": pd.concat(
        [grid((0, 1, 2), (0, 1), copies=2), grid([0] * 4, [0])]
    ),
    "sliding levels": cube(4).eval("B = 3 * A + B"),
    "supersaturated": ha.load_design("ssd18_mixed").rename(
        columns={"X1": "A", "X2": "B"}
    ),
    "Plackett-Burman in 0 and 1": (ha.load_design("pb12") + 1) // 2,
}


@pytest.mark.parametrize("name", HONEST)
def test_honest_tables_raise_no_doubt(read, name):
    design = HONEST[name].reset_index(drop=True)
    table = with_y(design).sample(frac=1, random_state=1)
    table.insert(0, "RunOrder", range(1, len(table) + 1))
    exp = read(table)
    assert names(exp) == list(design) and exp.response == "y" and not exp.notes


def test_a_second_result_that_agrees_is_no_doubt(read):
    table = with_y(cube(4))
    exp = read(table.assign(Grams=(table.y * 0.37).round(2)), response="y")
    assert names(exp) == list("ABCD") and not exp.doubts
