"""Use an installed runcard as a user would. Run it with the Python of that installation.

python -I check_install.py CHECKOUT [--extras]
"""

import json
import subprocess
import sys
import sysconfig
import tempfile
from importlib.util import find_spec
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

CHECKOUT, EXTRAS = Path(sys.argv[1]), "--extras" in sys.argv
RUNCARD = Path(sysconfig.get_path("scripts"), "runcard")
PACKAGE = Path(sysconfig.get_path("purelib"), "runcard")
FIXTURE = CHECKOUT / "fixtures" / "departments" / "ocean-city"
DOCUMENT = FIXTURE / "ocean-city.md"


def run(folder, *arguments, status=0):
    done = subprocess.run([RUNCARD, *arguments], cwd=folder, capture_output=True, encoding="utf-8", timeout=600)
    assert done.returncode == status, done
    return done.stdout + done.stderr if status else done.stdout


def check_files():
    listed = subprocess.check_output(["git", "ls-files"], cwd=CHECKOUT / "runcard", text=True).splitlines()
    assert "schema/plan.schema.json" in listed
    missing = [name for name in listed if not (PACKAGE / name).is_file()]
    assert not missing, f"not installed: {missing}"


def check_main_job(folder):
    run(folder, "convert", DOCUMENT, "-o", "plan.json")
    assert "Ladder 6" in run(folder, "resolve", "plan.json", "--area", "3", "--level", "2nd alarm")
    run(folder, "verify", "plan.json", DOCUMENT, "--expect", FIXTURE / "expectations.toml")
    run(folder, "validate", "plan.json")
    run(folder, "profile", "init", DOCUMENT)
    assert "cards" in json.loads(run(folder, "schema"))["properties"]
    assert "convert" in run(folder, "--help")
    for kind, name in {"csv": "csv", "neris": "neris", "xlsx": "plan.xlsx", "html": "plan.html"}.items():
        run(folder, "export", "plan.json", "--to", kind, "-o", name)
        assert (folder / name).exists()


def check_scan(folder):
    # Pillow comes with the PDF reader, so it is there without the extras too.
    from PIL import Image, ImageDraw, ImageFont

    page = Image.new("L", (1700, 2200), "white")
    lines = "Structure Fire\n1st Alarm: 3 engines, 2 ladders\n2nd Alarm: 2 engines, 1 tanker"
    ImageDraw.Draw(page).text((150, 200), lines, font=ImageFont.load_default(40), spacing=40)
    page.save(folder / "scan.png", dpi=(200, 200))
    if not EXTRAS:
        assert "ocr" in run(folder, "resolve", "scan.png", status=2)
        return
    scene = json.loads(run(folder, "resolve", "scan.png", "--json"))["scene"]
    assert [(unit["count"], unit["type"]) for unit in scene] == [(3, "engine"), (2, "ladder")], scene


def check_review_page(folder):
    serve = ["serve", "--no-browser", "--port", "0"]
    if not EXTRAS:
        assert "[web]" in run(folder, *serve, status=2)
        return
    with subprocess.Popen([RUNCARD, *serve], cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().strip()
            with build_opener(ProxyHandler({})).open(address, timeout=60) as page:
                assert b"main.js" in page.read()
        finally:
            server.terminate()


if __name__ == "__main__":
    assert all(bool(find_spec(module)) == EXTRAS for module in ("fastapi", "rapidocr"))
    check_files()
    with tempfile.TemporaryDirectory() as name:
        for check in (check_main_job, check_scan, check_review_page):
            check(Path(name))
    print("works")
