"""How far a job has got, on standard error."""

import sys
import time

# Between lines, where they cannot be redrawn.
LOG_SECONDS = 10.0


class Progress:
    def __init__(self, done: int, total: int) -> None:
        self._first = done
        self._total = total
        self._start = time.monotonic()
        self._last_line = -LOG_SECONDS
        self._is_terminal = sys.stderr.isatty()

    def show(self, done: int, failed: int) -> None:
        elapsed = time.monotonic() - self._start
        is_last = done == self._total
        if not (self._is_terminal or is_last or elapsed - self._last_line >= LOG_SECONDS):
            return
        self._last_line = elapsed
        line = f"{done} of {self._total} models"
        if failed:
            line += f", {failed} failed"
        if self._first < done < self._total:
            minutes, seconds = divmod(round(elapsed / (done - self._first) * (self._total - done)), 60)
            line += f", {minutes}:{seconds:02} left"
        if self._is_terminal:
            line = f"\r{line}\x1b[K"
        print(line, end="" if self._is_terminal and not is_last else "\n", file=sys.stderr, flush=True)
