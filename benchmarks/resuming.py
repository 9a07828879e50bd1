"""The command line of an audit over seeds, which resumes from its log."""

import argparse
import json
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from benchmarks.files import Document


def audited(
    audit: Callable[[int, Path], Document], things: str, count: int, description: str | None
) -> list[Document]:
    """What `audit` finds for each seed in an empty folder, unless the log has it already."""
    parser = argparse.ArgumentParser(f"python -m benchmarks.audit_{things}", None, description)
    parser.add_argument("log", type=Path, help="holds a line of JSON for each finished seed")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument(f"--{things}", dest="count", type=int, default=count)
    asked = parser.parse_args()
    lines = asked.log.read_text(encoding="utf-8").splitlines() if asked.log.exists() else []
    findings = {each["seed"]: each for each in map(json.loads, lines)}
    seeds = range(asked.first, asked.first + asked.count)
    for seed in (seed for seed in seeds if seed not in findings):
        started = time.process_time()
        with tempfile.TemporaryDirectory() as folder:
            found = {"seed": seed} | audit(seed, Path(folder))
        findings[seed] = found | {"cpu_s": round(time.process_time() - started, 1)}
        with asked.log.open("a", encoding="utf-8") as log:
            print(json.dumps(findings[seed]), file=log)
    return [findings[seed] for seed in seeds]
