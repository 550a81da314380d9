"""Running the tasks on `dask.distributed`."""

import contextlib
import itertools
import pickle
from collections.abc import Iterable, Iterator
from typing import Any

from rastrum import _native
from rastrum.dataset._views import Outcome, Recipe, load_quietly, render_file, render_model

# Enough to keep each thread busy, and few enough that results do not pile up on the workers.
TASKS_PER_THREAD = 3
# Dask gives each core a thread of its own.
THREADS_PER_TASK = 1


def outcomes_on_cluster(
    models: Iterable[tuple[str, int]], recipe: Recipe, scheduler: Any, workers: int | None
) -> Iterator[tuple[str, Outcome]]:
    """Each model's path and its outcome, as they finish. `models` has each one's path and the size of its file."""
    distributed = _import_distributed()
    with _client_for(distributed, scheduler, workers) as client:
        waiting = iter(models)
        running: dict[Any, str] = {}
        finished = distributed.as_completed(loop=client.loop)

        def submit(path: str, task: Any, *arguments: Any) -> None:
            future = client.submit(task, *arguments, recipe, THREADS_PER_TASK, pure=False)
            running[future] = path
            finished.add(future)

        def top_up() -> None:
            wanted = TASKS_PER_THREAD * max(sum(client.nthreads().values()), 1)
            for path, size in itertools.islice(waiting, max(wanted - len(running), 0)):
                submit(path, render_file, path, size)

        top_up()
        for future in finished:
            path = running.pop(future)
            try:
                outcome = future.result()
                if outcome is None:
                    submit(path, _render_pickled, pickle.dumps(load_quietly(path, threads=0)))
            except distributed.KilledWorker:
                outcome = Outcome(error="each worker that tried it died")
            except (FileNotFoundError, PermissionError, ValueError) as error:
                outcome = Outcome(error=str(error))
            future.release()
            top_up()
            if outcome is not None:
                yield path, outcome


def _render_pickled(model: bytes, recipe: Recipe, threads: int) -> Outcome:
    """Dask would unpickle a model on the scheduler too, which would have to parse it."""
    return render_model(pickle.loads(model), recipe, threads)


def _import_distributed() -> Any:
    try:
        import distributed
    except ImportError as error:
        raise ImportError('this needs Dask: pip install "rastrum[dask]", or ask for 0 workers to do without') from error
    return distributed


@contextlib.contextmanager
def _client_for(distributed: Any, scheduler: Any, workers: int | None) -> Iterator[Any]:
    if isinstance(scheduler, distributed.Client):
        yield scheduler
    elif scheduler is not None:
        with distributed.Client(scheduler, set_as_default=False) as client:
            yield client
    else:
        cluster = distributed.LocalCluster(
            n_workers=workers or _native.thread_count(0),
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            # With no dashboard a scheduler still serves HTTP, by default on one fixed port.
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            worker_dashboard_address=None,
            # One large model may need more than its worker's share.
            memory_limit=0,
        )
        with cluster, distributed.Client(cluster, set_as_default=False) as client:
            yield client
