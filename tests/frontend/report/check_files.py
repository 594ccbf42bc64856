#!/usr/bin/env python3
"""Gives the reports to parsers that are not ours, and the JSON files to their schemas."""
import copy
import json
import os
import re
import subprocess
import sys
import tempfile
import unittest
import xml.etree.ElementTree as ElementTree
from html.parser import HTMLParser
from pathlib import Path

try:
    import jsonschema
except ImportError:
    jsonschema = None

SOURCE = Path(os.environ["GLCDEMU_SOURCE"])
CONFORMANCE = SOURCE / "tests" / "conformance"
MARKUP = "<x-y a=\"b\">&amp;'</x-y>]]> # TODO %s"
AWKWARD = f"{MARKUP}\x1b[31m\nok 9 \u00e9"
AS_SHOWN = f"{MARKUP}\\x1B[31m\\x0Aok 9 \u00e9"
SYSTEM_PYTHON = "/usr/bin/python3"


def load(path):
    return json.loads(Path(path).read_text(encoding="utf-8"))


def glcdemu(*arguments):
    return subprocess.run([os.environ["GLCDEMU"], *arguments], capture_output=True, check=False)


def reports(stem):
    kinds = {"junit": "xml", "tap": "tap", "html": "html", "report": "json"}
    return [f"--{option}={stem}.{ending}" for option, ending in kinds.items()]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text, self.open, self.links = set(), "", [], []
        self.feed(Path(path).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]
        if tag not in ("meta", "img"):
            self.open.append(tag)

    def handle_endtag(self, tag):
        assert self.open.pop() == tag

    def handle_data(self, data):
        self.text += data


def setUpModule():
    """A check and a suite that fail in every way, with markup in every name that a user can give."""
    folder = tempfile.TemporaryDirectory()
    unittest.addModuleCleanup(folder.cleanup)
    os.chdir(folder.name)
    generate = [sys.executable, "-B", CONFORMANCE / "generate.py", "BG12864C/6800", "draw", "address-setup=100"]
    capture = "<x-y>&\"'.vcd"
    Path(capture).write_bytes(subprocess.check_output(generate).replace(b" DC ", b" <x-y>\xff "))
    chips = [{"x": 0, "enable": "<x-y>", "select": {"CS1": "low"}}, {"x": 64, "enable": "<x-y>", "select": {"CS2": "low"}}]
    module = {"extends": "BG12864C", "name": MARKUP, "chips": chips, "buses": {"6800": {"source": AWKWARD}}}
    Path("module.json").write_text(json.dumps(module))
    pins = {"<x-y>": "E"}
    channels = json.loads(glcdemu("info", capture, "--json").stdout)["channels"]
    pins["DC"] = f"@{next(i for i, channel in enumerate(channels) if 'x-y' in channel['name'])}"
    picture = str(CONFORMANCE / "card-128-scrolled.pbm")
    cases = [
        {"name": AWKWARD, "description": AWKWARD, "capture": capture, "headroom": 2, "pictures": [{"file": picture}]},
        {"name": "waived", "capture": capture, "sample_rate": "50MHz", "waivers": {"timing.address-setup": AWKWARD}},
        {"name": "expected", "capture": capture, "fires": ["timing.address-setup"]},
        {"name": "command", "command": ["sh", "-c", 'echo "$0" >&2; exit 1', AWKWARD]},
        {"name": "unreadable", "capture": AWKWARD},
    ]
    suite = {"name": AWKWARD, "defaults": {"module": "module.json", "pins": pins}, "cases": cases}
    Path("own.json").write_text(json.dumps(suite))
    wiring = [f"--pin={pin}={source}" for pin, source in pins.items()]
    for status, run in [
        (1, glcdemu("check", capture, "-m", "module.json", *wiring, "--expect", picture, *reports("check"))),
        (2, glcdemu("test", "own.json", *reports("suite"))),
    ]:
        assert run.returncode == status, run.stderr
        assert b"\x1b" not in run.stdout + run.stderr


class Reports(unittest.TestCase):
    def test_junit_is_xml_whose_totals_are_true(self):
        for path, totals in ("check.xml", (2, 0)), ("suite.xml", (2, 1)):
            suite = ElementTree.parse(path).find("testsuite")
            self.assertEqual((len(suite.findall("*/failure")), len(suite.findall("*/error"))), totals)
            self.assertEqual((int(suite.get("failures")), int(suite.get("errors"))), totals)
            self.assertEqual(int(suite.get("tests")), len(suite))
            self.assertIsNone(suite.find(".//x-y"))
        self.assertEqual(suite[0].get("name"), AS_SHOWN)

    def test_no_name_can_forge_or_excuse_a_tap_result(self):
        lines = [line for line in Path("suite.tap").read_text("utf-8").splitlines() if not line.startswith("# ")]
        self.assertEqual(lines[:2], ["TAP version 13", "1..5"])
        results = [re.fullmatch(r"(ok|not ok) \d - [^#]+", line)[1] for line in lines[2:]]
        self.assertEqual(results, ["not ok", "ok", "ok", "not ok", "not ok"])

    def test_pages_are_whole_and_keep_names_as_text(self):
        for page in Page("check.html"), Page("suite.html"):
            self.assertEqual(page.open, [])
            self.assertEqual(page.tags & {"x-y", "script", "link", "svg"}, {"svg"})
            self.assertIn(AS_SHOWN, page.text)
            self.assertEqual({link[:22] for link in page.links}, {"data:image/png;base64,"})

    def test_a_four_bit_bus_is_drawn_as_its_nibbles(self):
        host = [sys.executable, "-B", SOURCE / "tests/frontend/search/character_hosts.py"]
        Path("lcd.vcd").write_bytes(subprocess.check_output([*host, "HD44780-16x2", "4-bit", "lost-pulse"]))
        glcdemu("check", "lcd.vcd", "-m", "HD44780-16x2", "--html", "lcd.html")
        page = Path("lcd.html").read_text("utf-8")
        self.assertIn(">DB4-DB7</text>", page)
        self.assertRegex(page, r">[0-9A-F]h</text>")

    def test_json_keeps_names_exactly(self):
        self.assertEqual(load("suite.json")["cases"][0]["name"], AWKWARD)


def misspellings(value, free=("select", "working")):
    """Copies of a document, each with one key misspelt. The keys of `free` objects are the user's."""
    children = value.items() if isinstance(value, dict) else enumerate(value[:2]) if isinstance(value, list) else ()
    for key, child in children:
        if isinstance(key, str):
            yield {**value, key + "x": child}
        for changed in misspellings(child, free) if key not in free else ():
            whole = copy.copy(value)
            whole[key] = changed
            yield whole


def examples(page):
    return [json.loads(text) for text in re.findall(r"^```json.*?\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)]


@unittest.skipUnless(hasattr(jsonschema, "Draft202012Validator"), "needs jsonschema 4")
class Schemas(unittest.TestCase):
    def hold(self, kind, documents, free):
        schema = load(SOURCE / "docs" / "schemas" / f"{kind}.schema.json")
        jsonschema.Draft202012Validator.check_schema(schema)
        validator = jsonschema.Draft202012Validator(schema)
        for document in documents:
            validator.validate(document)
        for document in documents[:3]:
            for wrong in misspellings(document, free):
                self.assertFalse(validator.is_valid(wrong), wrong)
        return schema

    def test_modules(self):
        modules = [load(path) for path in sorted((SOURCE / "models" / "modules").glob("*.json"))]
        self.assertGreaterEqual(len(modules), 9)
        self.hold("module", modules + examples(SOURCE / "docs" / "module-files.md"), ("select", "working"))

    def test_suites(self):
        shipped = load(CONFORMANCE / "suite.json")
        suites = [load("own.json"), *examples(SOURCE / "docs" / "ci.md"), shipped]
        schema = self.hold("suite", [{**shipped, "cases": shipped["cases"][:2]}, *suites], ("pins",))
        rules = re.findall(r'\{"([^"]+)",\s*GEMU_(?:ERROR|WARNING|NOTE)', (SOURCE / "emu" / "rules.c").read_text())
        self.assertCountEqual(schema["$defs"]["rule"]["enum"], rules, "the suite schema must list every rule")

    def test_boards(self):
        boards = [load(path) for path in sorted((SOURCE / "models" / "boards").glob("*.json"))]
        self.hold("board", boards + examples(SOURCE / "docs" / "firmware.md"),
                  ("pins", "inputs", "buttons", "i2c_devices"))

    def test_reports(self):
        self.hold("report", [load("check.json"), load("suite.json")], ())


if __name__ == "__main__":
    # Distributions install jsonschema for their own Python, which need not be the first on PATH.
    if jsonschema is None and sys.executable != SYSTEM_PYTHON and os.path.exists(SYSTEM_PYTHON):
        os.execv(SYSTEM_PYTHON, [SYSTEM_PYTHON, *sys.argv])
    unittest.main()
