"""Fixtures that save a table or a sheet for the reader."""

import warnings

import pandas as pd
import pytest

import hieranalysis as ha

pytest.register_assert_rewrite("tests.files.samples")


@pytest.fixture
def read(tmp_path):
    """Save a table, some text or some bytes, and read it as an experiment."""

    def save_and_read(content, **options):
        if isinstance(content, pd.DataFrame):
            content = content.to_csv(index=False)
        (tmp_path / "runs.csv").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        return ha.read_experiment(tmp_path / "runs.csv", **options)

    return save_and_read


@pytest.fixture
def save(tmp_path):
    def save_page(page, kind="xlsx"):
        path = tmp_path / f"runs.{kind}"
        if kind == "xlsx":
            page.parent.save(path)
        else:
            table = pd.DataFrame(page.values, dtype=object)
            table.to_csv(path, index=False, header=False)
        return path

    return save_page


@pytest.fixture
def no_warning():
    """Fail at an unexpected warning, in a file whose other tests ignore them."""
    with warnings.catch_warnings(action="error", category=ha.ExperimentWarning):
        yield
