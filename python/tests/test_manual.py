import re
import shutil

from support import ROOT, SAMPLE

import rastrum


def test_the_manuals_examples_run(tmp_path, monkeypatch):
    shutil.copytree(SAMPLE.parent, tmp_path / "samples")
    rastrum.load(SAMPLE).save(tmp_path / "model.glb")
    monkeypatch.chdir(tmp_path)
    for page in ("README.md", "docs/python.md"):
        examples = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
        assert examples
        for example in examples:
            exec(example, {"__name__": "__main__"})
