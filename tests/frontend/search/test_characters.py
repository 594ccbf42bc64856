"""The character modules from the command line: causes, lookalikes, `identify` and text.

    test_characters.py GLCDEMU [FIRST_SEED SEEDS [WORD ...]]
"""
import json
import re
import subprocess
import sys
import tempfile
from functools import cache, partial
from pathlib import Path
from random import Random

from character_hosts import FAULTS, HARMLESS, LINKS, MODULES, Backpack, Wires, capture, traffic
from faulty_hosts import STEP, Run
from test_causes import check, commands_alone, data_alone

SEARCHED_RULES = {rule for rule, _ in FAULTS.values()}
EXCERPT = 32768


def glcdemu(program, vcd, *arguments):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "lcd.vcd").write_text(vcd)
        return subprocess.run([Path(program).resolve(), *arguments], cwd=folder, text=True,
                              capture_output=True)


def without_names(vcd, random):
    """The channels as an analyzer numbers them: the data lines side by side, the rest anywhere."""
    lines = re.findall(r"\$var .*\n", vcd)
    groups = [[line] for line in lines if " DB" not in line]
    groups.append([line for line in lines if " DB" in line][::random.choice([1, -1])])
    random.shuffle(groups)
    renamed = [re.sub(r"\S+ \$end", f"ch{number} $end", line)
               for number, line in enumerate(sum(groups, []))]
    return vcd.replace("".join(lines), "".join(renamed))


def written_rows(name, link, seed):
    runs = traffic(name, link, Random(f"{name} {link} {seed}"))
    count = 2 if "16x2" in name else 4
    texts = [bytes(run.values).decode("latin-1") for run in runs if run.data]
    return [""] * count if len(texts) == 64 else texts[-count:]


def counter(runs, random):
    """Arduino's HelloWorld."""
    return [runs[0], Run(True, b"hello, world!"), *[Run(False, [0xC0]), Run(True, b"0")] * 300]


def scroll(runs, random):
    return [runs[0], Run(True, b"hello, world!"), Run(False, [0x18] * 40 + [0x1C] * 40)]


def chinese(runs, random):
    rows = zip([0x80, 0x90], ["当前温度正常", "湿度报警"])
    return [Run(False, [0x30, 0x0C, 0x01]), *(run for start, text in rows for run in (
        Run(False, [start]), Run(True, text.encode("gb2312"))))]


# What published sketches do, and faults that it must not hide.
HABITS = {("HD44780-16x2", "4-bit"): ([counter, scroll], ["dc-low", "dc-high", "dc-inverted"]),
          ("ST7920-128x64", "serial"): ([chinese], ["dc-inverted", "lsb-first", "select-inverted"])}


def cases(program, name, link, seed):
    @cache
    def run(fault=None, change=None):
        return check(program, name, LINKS[link], capture(name, link, seed, fault, change))

    def legal(fault=None, change=None):
        _, findings, _ = run(fault, change)
        alarms = [each["message"] for each in findings if each["rule"] in SEARCHED_RULES]
        assert not alarms, alarms

    def harmless(kind):
        status, findings, pictures = run(kind)
        graver = [finding["rule"] for finding in findings if finding["severity"] != "note"]
        assert status == 0 and not graver, graver
        assert (pictures == run(None)[2]) == (kind != "backlight-off"), "the picture is wrong"

    def faulty(fault, rule):
        status, findings, pictures = run(fault)
        first = findings[0] if findings else {"rule": "nothing", "message": ""}
        assert first["rule"] == rule, f"{first['rule']}: {first['message']}"
        assert status == 1 and first["severity"] == "error", first
        if fault != "noise":
            assert len(pictures) > 1, "there is no corrected picture"
        # A slip leaves one byte in doubt, and a guess covers one excerpt.
        whole = capture(name, link, seed, fault).count("#") < EXCERPT
        if whole and fault not in ("noise", "lost-pulse", "extra-pulse"):
            assert pictures[1] == run(None)[2][0], "the corrected picture is not the intended one"

    def identified(kind):
        vcd = without_names(capture(name, link, seed, kind), Random(seed))
        done = glcdemu(program, vcd, "check", "lcd.vcd", "--report", "-")
        assert done.returncode == 0, done.stderr
        report = json.loads(done.stdout)
        assert report["module"] == name, report["module"]
        assert [row.rstrip() for row in report["text"]] == [
            row.rstrip() for row in written_rows(name, link, seed)], report["text"]

    def named(vcd):
        done = glcdemu(program, without_names(vcd, Random(seed)), "identify", "lcd.vcd")
        assert f"{name} on the" in done.stdout, done.stdout

    def scrolled():
        named(capture(name, link, seed, change=lambda runs, _: runs + [Run(False, [0x18] * 9)]))

    def floating_lines():
        host = Wires(name, Random(seed), None, True)
        for index in range(200):
            host.set(STEP, DC=index % 2, DB4=index % 2, DB6=index % 2)
        function, word = (0x28, "Hello") if "HD44780" in name else (0x20, "温度")
        runs = [Run(False, [function, 0x01, 0x06, 0x0C, 0x80]), Run(True, word.encode("gb2312"))]
        named(host.play(runs).vcd())

    def unanswered_bytes():
        host = Backpack(name, Random(seed), None)
        host.own_address = None
        host.transfer([0x08])
        findings = check(program, name, "i2c", host.vcd())[1]
        assert "no whole transfer with pulses of E" in findings[0]["message"], findings

    def expected_text():
        rows = written_rows(name, link, seed)
        command = [capture(name, link, seed), "check", "lcd.vcd", "-m", name]
        assert glcdemu(program, *command, *(f"--expect-text={row}" for row in rows)).returncode == 0
        done = glcdemu(program, *command, "--expect-text", f"{rows[0]}\nother")
        assert done.returncode == 1 and "row 2 reads" in done.stdout, done.stdout
        assert not rows[0] or f"│{rows[0]}│" in done.stdout, done.stdout
        assert glcdemu(program, *command, "--expect-text", "\n".join("abcde")).returncode == 2

    def amid_habit(fault, habit):
        status, findings, _ = run(fault, habit)
        assert status == 1 and findings[0]["rule"] == FAULTS[fault][0], findings[:1]

    yield "healthy", lambda: harmless(None)
    habits, faults = HABITS.get((name, link), ([], []))
    for habit in habits:
        yield habit.__name__, partial(legal, None, habit)
        for fault in faults:
            yield f"{habit.__name__} {fault}", partial(amid_habit, fault, habit)
    yield "text", expected_text
    yield "identify", lambda: identified(None)
    if "HD44780" in name:
        yield "identify-scrolled", scrolled
    if link == "4-bit" and name != "HD44780-20x4":
        yield "identify-floating-lines", floating_lines
    if (name, link) == ("HD44780-16x2", "8-bit"):
        yield "identify-idle-line", lambda: named(capture(name, link, seed, change=scroll))
    if link in HARMLESS["polling"].split():
        yield "identify-polling", lambda: identified("polling")
    yield "joined-late", lambda: legal("joined-late")
    if link in ("4-bit", "backpack"):
        yield "restart", lambda: legal("restart")
    if link == "backpack":
        yield "unanswered-bytes", unanswered_bytes
    yield "commands-alone", lambda: legal(change=commands_alone)
    yield "data-alone", lambda: legal("joined-late", data_alone)
    for kind, links in HARMLESS.items():
        if link in links.split():
            yield kind, lambda kind=kind: harmless(kind)
    for fault, (rule, links) in FAULTS.items():
        # The ST7920's own start-up narrows the bus with a pair of pulses.
        if link in links.split() and (name, fault) != ("ST7920-128x64", "never-narrowed"):
            yield fault, lambda fault=fault, rule=rule: faulty(fault, rule)


def main(program, first_seed="0", seeds="1", *words):
    results = []
    for seed in range(int(first_seed), int(first_seed) + int(seeds)):
        for name, links in MODULES.items():
            for link in links.split():
                for case, test in cases(program, name, link, seed):
                    title = f"{name} {link} {case} seed {seed}"
                    if all(word in title.split() for word in words):
                        try:
                            test()
                            results.append(f"ok - {title}")
                        except AssertionError as failure:
                            results.append(f"not ok - {title}: {str(failure)[:300]!r}")
    print(f"1..{len(results)}", *results, sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
