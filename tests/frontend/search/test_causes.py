"""Injects each fault into correct traffic, for every module and bus, and expects it as the cause.

    test_causes.py GLCDEMU [FIRST_SEED SEEDS [WORD ...]]

The words choose among the cases by name.
"""
import json
import re
import subprocess
import sys
import tempfile
from functools import cache, partial
from pathlib import Path

from faulty_hosts import FAULTS, HARMLESS, MODULES, Run, capture, picture_row

SEARCHED_RULES = {rule for rule, _ in FAULTS.values()}
# Both halves of this module are drawn alike, so its inverted selects only swap them, which is
# legal; its sibling's selects are not in the capture.
NOT_A_FAULT = {("BG12864C", "select-inverted"), ("BG12864J", "select-inverted"),
               ("BG12864J", "shared-bus")}
# A guessed D/C is followed through one excerpt, and this module's frame is longer.
CORRECTED_IN_PART = {("SH1107-128x128", each) for each in ("dc-low", "dc-high", "control-missing")}
# So many bytes set these modules' addresses that any noise holds some.
FULL_OF_ADDRESSES = ["BG12864C", "SH1107-64x128", "PCD8544-84x48"]


def data_alone(runs, random):
    return [run for run in runs if run.data]


def commands_alone(runs, random):
    return [run for run in runs if not run.data]


def commands_as_picture(runs, random):
    commands = [byte for run in runs if not run.data for byte in run.values] * 16
    return [Run(True, commands[:len(run.values)], run.chip) if run.data else run for run in runs]


def snow(runs, random):
    return [Run(True, random.randbytes(1501))]


def joined_late(runs, random):
    return runs[random.randrange(2, len(runs) // 2):]


LEGAL = [data_alone, commands_alone, commands_as_picture, joined_late]


def blank_frame_first(runs, random):
    """As Nokia 5110 libraries do: one run clears all the pages, and short texts follow."""
    module = MODULES["PCD8544-84x48"]
    texts = [run for page in range(2) for run in (Run(False, module.seek(page, 7)),
                                                  Run(True, [0x7E, 0x11, 0x11, 0x7E, 0] * 9))]
    return [Run(False, module.setup + module.on), Run(True, [0] * 504), *texts]


def setting_before_addresses(runs, random):
    """As u8g2 does on a PCD8544."""
    return [Run(True, [0xFF] * 84) if run.data else Run(False, [0x20, *run.values]) for run in runs]


def counter(runs, random):
    """After a frame, a few digits again and again in one place."""
    place = next(before for before, run in zip(runs, runs[1:]) if run.data)
    digits = [Run(True, [0x3E, 0x51, 0x49, 0x45, 0x3E - i % 8, 0]) for i in range(150)]
    return [*runs, *(run for each in digits for run in (place, each))]


def own_mistake(runs, random):
    return [runs[0], Run(False, [0x20, 0x10]), *runs[1:]]


def pages_alone(runs, random):
    """Scattered text that never sets the column, and so runs off the end of RAM."""
    texts = [run for _ in range(200) for run in (
        Run(False, [0xB0 | random.randrange(8)]),
        Run(True, picture_row(random, random.randint(1, random.choice([1, 2, 8, 128])))))]
    return [runs[0], Run(False, [0xAF]), *texts]


# What published drivers do, which must hide no cause.
HABITS = {("PCD8544-84x48", "spi"): [blank_frame_first, setting_before_addresses],
          ("SSD1306-128x64", "spi"): [counter, own_mistake],
          ("SSD1306-128x64", "8080"): [counter, own_mistake]}
FAULTS_AMID_HABITS = ["dc-low", "dc-high", "dc-inverted", "lsb-first", "lines-reversed"]


def check(program, name, bus, vcd):
    """The findings, and the pictures of the HTML report by their captions."""
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "report.html")
        command = [program, "check", "-", "-m", name, "--bus", bus, "--report", "-"]
        command += ["--html", str(page), "--scale", "1"]
        done = subprocess.run(command, input=vcd, capture_output=True, text=True)
        assert done.returncode in (0, 1), done.stderr
        images = re.findall(r'<img[^>]*alt="([^"]*)"[^>]*src="([^"]*)"', page.read_text())
    return done.returncode, json.loads(done.stdout)["findings"], [data for _, data in images]


def cases(program, name, bus, seed):
    @cache
    def run(fault=None, change=None):
        return check(program, name, bus, capture(name, bus, seed, fault, change))

    def legal(change):
        _, findings, _ = run(change=change)
        alarms = [each["message"] for each in findings if each["rule"] in SEARCHED_RULES]
        assert not alarms, alarms

    def harmless(kind):
        status, findings, pictures = run(kind)
        graver = [finding["rule"] for finding in findings if finding["severity"] != "note"]
        assert status == 0 and not graver, graver
        assert kind is None or pictures == run(None)[2], "the picture has changed"

    def faulty(fault, rule):
        status, findings, pictures = run(fault)
        first = findings[0] if findings else {"rule": "nothing", "message": ""}
        assert first["rule"] == rule, f"{first['rule']}: {first['message']}"
        if (name, fault) != ("BG12864J", "noise"):  # its selects are assumed, so that only warns
            assert status == 1 and first["severity"] == "error", first
        if fault != "noise":
            assert len(pictures) > 1, "there is no corrected picture"
            whole = (name, fault) not in CORRECTED_IN_PART
            assert not whole or pictures[1] == run(None)[2][0], "the corrected picture is another"

    def always_legal(change):
        for other in range(8):
            findings = check(program, name, bus, capture(name, bus, other, None, change))[1]
            assert all(each["rule"] not in SEARCHED_RULES for each in findings), other

    def amid_habit(fault, habit):
        status, findings, _ = run(fault, habit)
        assert status == 1 and findings[0]["rule"] == FAULTS[fault][0], findings[:1]

    yield "healthy", lambda: harmless(None)
    for habit in HABITS.get((name, bus), []):
        yield habit.__name__, lambda habit=habit: legal(habit)
        for fault in (each for each in FAULTS_AMID_HABITS if bus in FAULTS[each][1].split()):
            yield f"{habit.__name__} {fault}", partial(amid_habit, fault, habit)
    for change in LEGAL:
        yield change.__name__, lambda change=change: legal(change)
    if name in FULL_OF_ADDRESSES:
        yield "noisy-pictures", partial(always_legal, snow)
    if (name, bus) == ("BG12864-15", "6800"):
        yield "pages-alone", partial(always_legal, pages_alone)
    for kind, buses in HARMLESS.items():
        if bus in buses.split() and (name, kind) not in NOT_A_FAULT:
            yield kind, lambda kind=kind: harmless(kind)
    for fault, (rule, buses) in FAULTS.items():
        if bus in buses.split() and (name, fault) not in NOT_A_FAULT:
            yield fault, lambda fault=fault, rule=rule: faulty(fault, rule)


def main(program, first_seed="0", seeds="1", *words):
    results = []
    for seed in range(int(first_seed), int(first_seed) + int(seeds)):
        for name, module in MODULES.items():
            for bus in module.buses.split():
                for case, test in cases(program, name, bus, seed):
                    title = f"{name} {bus} {case} seed {seed}"
                    if all(word in title.split() for word in words):
                        try:
                            test()
                            results.append(f"ok - {title}")
                        except AssertionError as failure:
                            results.append(f"not ok - {title}: {str(failure)[:300]}")
    print(f"1..{len(results)}", *results, sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
