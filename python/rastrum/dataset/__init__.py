"""Renders many models into a multi-view data set, on Dask: `pip install "rastrum[dask]"`."""

from rastrum.dataset._job import Summary, render_dataset

__all__ = ["Summary", "render_dataset"]
