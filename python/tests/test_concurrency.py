import multiprocessing
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import SAMPLE, assert_same, shot, square

import rastrum

# No test is timed. This only ends one that hangs.
PATIENCE = 120


def draw(source):
    return rastrum.render(source, size=64)


def test_threads_draw_and_edit_one_scene():
    scene = rastrum.Scene()
    scene.add(square("red"))
    expected = shot(scene)

    def churn(_):
        node = scene.add(square(), (0, 0, 9))
        frame = shot(scene)
        node.remove()
        return frame

    with ThreadPoolExecutor(6) as pool:
        for frame in pool.map(churn, range(200)):
            assert_same(frame, expected)
    assert len(scene.nodes) == 1


@pytest.mark.parametrize("work", ["load", "draw"])
def test_other_threads_run_meanwhile(work):
    contents = b"v 0 0 0\nv 1 0 0\nv 0 1 0\n" + b"f 1 2 3\n" * 2_000_000
    model = rastrum.load(SAMPLE)
    settings = rastrum._native.Settings({"size": (2048, 2048)})
    color = rastrum.render(model, size=2048, outputs="color").color
    go = threading.Event()
    ran = []
    other = threading.Thread(target=lambda: (go.wait(), ran.append(True)))
    other.start()

    # With so long an interval, the other thread runs only if this one gives up the GIL.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(PATIENCE)
    try:
        go.set()
        if work == "load":
            rastrum._native.Model.from_memory("a.obj", contents, [], {"threads": 1})
        else:
            rastrum._native.draw(model._twin, [settings], (color, None, None, None), 1)
        assert ran
    finally:
        sys.setswitchinterval(interval)
        other.join()


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_child_processes_draw_the_same(method):
    scene = rastrum.Scene()
    scene.add(SAMPLE)
    expected = draw(scene)
    with multiprocessing.get_context(method).Pool(2) as pool:
        for frame in pool.map_async(draw, [scene] * 4).get(PATIENCE):
            assert_same(frame, expected)


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_fork_while_another_thread_draws_leaves_the_scene_free():
    scene = rastrum.Scene()
    node = scene.add(SAMPLE)
    stop = threading.Event()

    def keep_drawing():
        while not stop.is_set():
            rastrum.render(scene, size=256)

    def edit_and_draw():
        node.position = (1, 0, 0)
        draw(scene)

    thread = threading.Thread(target=keep_drawing)
    thread.start()
    try:
        for _ in range(20):
            child = multiprocessing.get_context("fork").Process(target=edit_and_draw, daemon=True)
            child.start()
            child.join(PATIENCE)
            assert child.exitcode == 0
    finally:
        stop.set()
        thread.join()


def test_ctrl_c_stops_a_long_batch():
    script = """
import rastrum
scene = rastrum.Scene()
ball = rastrum.Mesh.sphere(segments=256)
for index in range(400):
    scene.add(ball, (index % 20, index // 20, 0))
cameras = rastrum.orbit(scene, 1) * 50_000
fill = rastrum._render._fill
def announced(*arguments):
    print(flush=True)
    return fill(*arguments)
rastrum._render._fill = announced
rastrum.render_views(scene, cameras, size=16, outputs="color")
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        try:
            child.stdout.readline()
            with pytest.raises(subprocess.TimeoutExpired):
                child.wait(1)
            child.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in child.communicate(timeout=PATIENCE)[1]
        finally:
            child.kill()
