import contextlib
import json
import shutil
import subprocess
import sys
from pathlib import Path

import distributed
import numpy as np
import psutil
import pytest
import trimesh
from PIL import Image
from support import SAMPLE

import rastrum
from rastrum.dataset import render_dataset
from rastrum.dataset.__main__ import read_list

BIN = Path(sys.executable).parent
JOB = {"views": 6, "size": 96}
PATIENCE = 120
pytestmark = pytest.mark.filterwarnings("ignore:.*models failed")


@pytest.fixture
def models(tmp_path):
    """Thirty good ones, two of them with one name, a bad one and a missing one."""
    folder = tmp_path / "models"
    shutil.copytree(SAMPLE.parent, folder / "desk")
    paths = [folder / "desk" / SAMPLE.name, folder / "bad.glb", folder / "missing.stl"]
    paths[1].write_bytes(b"glTF")
    for index in range(29):
        paths.append(folder / ("rastrum.ply" if index == 0 else f"box{index}.ply"))
        trimesh.creation.box((1, 2, 1 + index)).export(paths[-1])
    return paths


def contents(folder):
    return {str(it.relative_to(folder)): it.read_bytes() if it.is_file() else None for it in folder.rglob("*")}


def listening_hosts(processes):
    return {it.laddr.ip for process in processes for it in process.net_connections() if it.status == "LISTEN"}


@contextlib.contextmanager
def cluster(folder):
    """A scheduler's address, a client of it, and its two workers."""
    scheduler_file = folder / "scheduler.json"
    shared = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
    shared.append(f"--scheduler-file={scheduler_file}")
    worker = ["worker", "--no-nanny", "--nthreads=1", f"--local-directory={folder}"]
    commands = [["scheduler", "--port=0"], worker, worker]
    processes = [psutil.Popen([BIN / "dask", *command, *shared], cwd=folder) for command in commands]
    try:
        with distributed.Client(scheduler_file=str(scheduler_file), set_as_default=False, timeout=PATIENCE) as client:
            client.wait_for_workers(2, timeout=PATIENCE)
            assert listening_hosts(processes) == {"127.0.0.1"}
            yield client.scheduler.address, client, processes[1:]
    finally:
        for process in processes:
            if process.poll() is None:
                process.kill()
            process.wait()


def test_the_files_agree_with_the_model(models, tmp_path):
    summary = render_dataset(models, tmp_path / "set", workers=0, progress=False, **JOB)
    assert len(summary.rendered) == 30 and list(summary.failed) == [str(models[1]), str(models[2])]
    assert json.loads((tmp_path / "set/failures.json").read_text()) == summary.failed
    assert json.loads((tmp_path / "set/dataset.json").read_text())["models"]["rastrum-2"] == str(models[3])

    folder = tmp_path / "set/box2"
    views = json.loads((folder / "cameras.json").read_text())["views"]
    assert len(views) == 6
    for view in views:
        depth = np.load(folder / view["depth"])
        np.testing.assert_array_equal(Image.open(folder / view["mask"]), (depth > 0) * 255)
        assert np.asarray(Image.open(folder / view["color"]))[[0, 48], [0, 48], 3].tolist() == [0, 255]
        rows, columns = np.nonzero(depth)
        rays = np.linalg.solve(view["intrinsics"], [columns, rows, np.ones(len(rows))]) * depth[rows, columns]
        points = np.linalg.solve(view["extrinsics"], [*rays, np.ones(len(rows))])[:3].T
        np.testing.assert_allclose(np.abs(points / [0.5, 1, 1.5]).max(axis=1), 1, atol=2e-3)


def test_a_killed_worker_changes_no_byte(models, tmp_path):
    render_dataset(models, tmp_path / "serial", workers=0, progress=False, **JOB)
    with cluster(tmp_path) as (address, client, workers):

        def kill_midway(done, _total):
            if done == 10:
                assert len(client.nthreads()) == 2
                workers[0].kill()

        summary = render_dataset(models, tmp_path / "spread", scheduler=address, progress=kill_midway, **JOB)
        assert len(client.nthreads()) == 1
    assert len(summary.rendered) == 30
    assert contents(tmp_path / "spread") == contents(tmp_path / "serial")


def test_a_model_is_sent_to_workers_that_cannot_see_it(models, tmp_path, monkeypatch):
    # This path leads elsewhere in each process, as it would on another machine.
    monkeypatch.chdir(models[0].parents[1])
    paths = [f"/proc/self/cwd/{it.relative_to(Path.cwd())}" for it in models[:5]]
    render_dataset(paths, tmp_path / "serial", workers=0, progress=False, **JOB)
    with cluster(tmp_path) as (_, client, _):
        assert len(render_dataset(paths, tmp_path / "sent", scheduler=client, progress=False, **JOB).rendered) == 3
    assert contents(tmp_path / "sent") == contents(tmp_path / "serial")


def test_the_command_starts_a_cluster_on_loopback(models, tmp_path):
    render_dataset(models, tmp_path / "serial", workers=0, progress=False, **JOB)
    (tmp_path / "list.txt").write_text("".join(f"{path}\r\n" for path in models))
    flags = ["--list", tmp_path / "list.txt", "-o", tmp_path / "local", "--views=6", "--size=96", "--workers=2"]
    hosts = set()
    with psutil.Popen([BIN / "rastrum-dataset", *flags], stderr=subprocess.PIPE, text=True) as job:
        while job.poll() is None:
            with contextlib.suppress(psutil.Error):
                hosts |= listening_hosts([job, *job.children(recursive=True)])
        assert "32 of 32 models, 2 failed" in job.stderr.read()
    assert job.returncode == 1 and hosts == {"127.0.0.1"}
    assert contents(tmp_path / "local") == contents(tmp_path / "serial")


def test_a_job_resumes_and_tries_bad_models_again(models, tmp_path):
    def interrupt(done, _total):
        if done == 12:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        render_dataset(models, tmp_path / "resumed", workers=0, progress=interrupt, **JOB)
    (tmp_path / "resumed/.draft").mkdir()
    (tmp_path / "resumed/.draft/color_000.png").write_bytes(b"half")
    trimesh.creation.box().export(models[1])

    with pytest.warns(rastrum.RastrumWarning, match="1 of 32 models failed"):
        summary = render_dataset(models, tmp_path / "resumed", workers=0, progress=False, **JOB)
    assert (len(summary.skipped), len(summary.rendered)) == (10, 21)
    render_dataset(models, tmp_path / "whole", workers=0, progress=False, **JOB)
    assert contents(tmp_path / "resumed") == contents(tmp_path / "whole")


def test_a_wrong_job_is_refused_before_anything_is_written(models, tmp_path):
    with pytest.raises(ValueError, match="look"):
        render_dataset(models, tmp_path / "set", workers=0, look="phong")
    assert not (tmp_path / "set").exists()
    with pytest.raises(ValueError, match="other files"):
        render_dataset(models, tmp_path / "models", workers=0)
    render_dataset(models[:1], tmp_path / "set", workers=0, progress=False, **JOB)
    with pytest.raises(ValueError, match="other settings"):
        render_dataset(models, tmp_path / "set", workers=0, views=2)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_list_may_be_saved_as_windows_saves_it(tmp_path, encoding):
    (tmp_path / "list.txt").write_bytes('a.obj \r\n\r\n"modèle 2.glb"\r\n'.encode(encoding))
    assert read_list(tmp_path / "list.txt") == ["a.obj", "modèle 2.glb"]
