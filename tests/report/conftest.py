"""Opening a report in a real browser."""

import json
import os
import re
import shutil
import subprocess
from urllib.parse import unquote

import pytest
from prose import unreadable

import hsmv_sim

# Runs first, to catch every error; then presses Play, and writes down what it saw.
PROBE = """<script>
const seen = {errors: []};
addEventListener("error", (event) => seen.errors.push(String(event.message)), true);
addEventListener("load", () => {
  seen.own = SCRIPT;
  const scene = document.getElementById("scene"), before = scene && scene.toDataURL();
  if (scene) document.getElementById("play").click();
  setTimeout(() => {
    seen.moved = scene && scene.toDataURL() !== before;
    seen.requests = performance.getEntriesByType("resource").map((entry) => entry.name);
    seen.pictures = [...document.images].map((image) => image.naturalWidth > 0);
    seen.heading = document.querySelector("h1").textContent;
    document.body.textContent = "SEEN" + encodeURIComponent(JSON.stringify(seen)) + "SEEN";
  }, 300);
});
</script>"""


@pytest.fixture(scope="module")
def browse(tmp_path_factory):
    browser = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if browser is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Chromium")

    def opened(result, script="null", names=(), **keys):
        """`script` is evaluated in the page before Play is pressed, and its value kept as "own".

        `names` are the user's, which may look like keys or abbreviations.
        """
        folder = tmp_path_factory.mktemp("page")
        page = hsmv_sim.write_report(result, folder / "report.html", **keys)
        text = page.read_text(encoding="utf-8")
        assert not re.search(r"(src|href)=.(?!data:|#)", text)
        assert not unreadable(text, result, ["hsmv_sim", *names])
        probe = PROBE.replace("SCRIPT", script)
        size = page.stat().st_size
        page.write_text(text.replace("<head>", f"<head>{probe}", 1), encoding="utf-8")
        flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
        flags += [f"--user-data-dir={folder}/profile", "--enable-logging=stderr", "--dump-dom"]
        line = [browser, *flags, "--virtual-time-budget=400", page.as_uri()]
        done = subprocess.run(line, capture_output=True, text=True, timeout=120, check=True)
        seen = json.loads(unquote(done.stdout.split("SEEN")[-2]))
        assert (seen["errors"], seen["requests"], "CONSOLE" in done.stderr) == ([], [], False)
        assert seen["pictures"] and all(seen["pictures"])
        return seen | {"bytes": size, "page": text}

    return opened
