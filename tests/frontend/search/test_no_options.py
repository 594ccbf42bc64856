"""What the program works out by itself, and what it says that it cannot.

    test_no_options.py GLCDEMU [unittest's arguments]
"""
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from random import Random

from character_hosts import capture as character_capture
from faulty_hosts import Run, capture, host

PROGRAM = str(Path(sys.argv.pop(1)).resolve())
OLED = "SSD1306-128x64"


def nameless(vcd):
    numbers = iter(range(32))
    return re.sub(r"(\$var wire 1 \S+) \S+", lambda match: f"{match[1]} D{next(numbers)}", vcd)


def renamed(vcd, **names):
    return re.sub(r"(\$var wire 1 \S+) (\S+)",
                  lambda match: f"{match[1]} {names.get(match[2], match[2])}", vcd)


def with_straps(vcd, **levels):
    for code, (name, level) in zip("xyz", levels.items()):
        vcd = vcd.replace("$enddefinitions", f"$var wire 1 {code} {name} $end\n$enddefinitions")
        vcd = vcd.replace("#0\n", f"#0\n{level}{code}\n", 1)
    return vcd


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        os.chdir(folder.name)

    def do(self, command, vcd, *words, status=0, **how):
        Path("in.vcd").write_text(vcd)
        done = subprocess.run([PROGRAM, command, "-" if "input" in how else "in.vcd", *words],
                              capture_output=True, text=True, timeout=300, **how)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done

    def check(self, vcd, *words, **how):
        report = json.loads(self.do("check", vcd, "--report", "-", "--bitmap", "out.pbm", *words,
                                    **how).stdout)
        rules = [finding["rule"] for finding in report["findings"]]
        return {**report, "rules": rules, "picture": Path("out.pbm").read_text().split("\n", 2)[2]}

    def identify(self, vcd, status=0):
        return json.loads(self.do("identify", vcd, "--json", status=status).stdout)


class NoOptions(Case):
    def test_nameless_channels_give_the_picture_and_the_options_that_fix_it(self):
        for module, bus in [(OLED, "spi"), (OLED, "i2c"), ("SH1106-128x64", "8080"),
                            ("PCD8544-84x48", "spi"), ("BG12864C", "6800")]:
            with self.subTest(module=module, bus=bus):
                vcd = capture(module, bus, 1)
                told = self.check(vcd, "-m", module, "--bus", bus)
                found = self.check(nameless(vcd))
                self.assertEqual((found["module"], found["bus"]), (module, bus))
                self.assertEqual(found["picture"], told["picture"])
                fixed = self.check(nameless(vcd), *shlex.split(found["identified"]["options"]))
                self.assertEqual(fixed["picture"], told["picture"])
                self.assertNotIn("identified", fixed)

    def test_a_pipe_and_decode_need_none_either(self):
        vcd = nameless(capture(OLED, "spi", 1))
        self.assertEqual(self.check(vcd, input=vcd)["module"], OLED)
        listed = self.do("decode", vcd)
        self.assertIn("charge pump on", listed.stdout)
        self.assertIn(f"-m {OLED}", listed.stdout + listed.stderr)

    def test_a_recording_names_its_own_module_and_only_a_given_supply(self):
        vcd = capture("BL12864G", "i2c", 1)
        note = "$comment glcdemu recording, format 1: -m SH1106-128x64 --bus i2c --vdd 9.000"
        self.assertEqual(self.check(f"{note} $end\n{vcd}", "--ignore", "*")["module"],
                         "SH1106-128x64")
        note = note.replace("9.000", "5.000 (given)")
        self.assertIn("power.supply", self.check(f"{note} $end\n{vcd}", status=1)["rules"])

    def test_check_fits_80_columns(self):
        printed = self.do("check", capture(OLED, "spi", 1, "mode-1"), "-m", OLED, status=1,
                          env={**os.environ, "COLUMNS": "80"}).stdout
        self.assertIn("error[", printed)
        self.assertLessEqual(max(map(len, printed.splitlines())), 80)


class Doubts(Case):
    def assert_no_chip(self, vcd, bus, reason):
        answer = self.identify(vcd, status=1)
        self.assertFalse(answer["found"])
        self.assertEqual(answer["nearest"]["bus"], bus)
        self.assertIn(reason, " ".join(answer["reasons"]))
        self.assertIn(f"unknown chip on the {bus} bus", self.do("identify", vcd, status=1).stdout)
        self.assertIn("but not the chip", self.do("check", vcd, status=2).stderr)

    def test_a_wider_chip_is_no_built_in_one(self):
        def widen(runs, _):
            return [Run(True, (run.values * 2)[:192]) if run.data else run for run in runs]
        self.assert_no_chip(nameless(capture("BG12864-15", "spi", 1, change=widen)), "spi",
                            "runs of 192 bytes")

    def test_a_driver_may_send_the_columns_of_a_wider_sibling(self):
        def widen(runs, _):
            return [Run(True, run.values + [0, 0]) if run.data else run for run in runs]
        self.assertEqual(self.identify(capture(OLED, "i2c", 1, change=widen))["module"], OLED)

    def test_a_chip_with_other_commands_is_none_either(self):
        def extend(runs, _):
            return [Run(False, [0xCB, 0xDE, 0xEB, 0xF5]), *runs]
        self.assert_no_chip(nameless(capture(OLED, "spi", 1, change=extend)), "spi", "lacks 4")

    def test_one_command_tells_no_chip(self):
        self.assert_no_chip(capture(OLED, "i2c", 1, change=lambda *_: [Run(False, [0xAE])]), "i2c",
                            "too few")

    def test_a_narrower_panel_gets_a_doubt(self):
        def narrow(runs, _):
            return [Run(True, run.values[:72]) if run.data else run for run in runs]
        doubts = self.identify(capture(OLED, "spi", 1, change=narrow))["doubts"]
        self.assertIn("does not fit the 128x64 glass", " ".join(doubts))

    def test_an_initialisation_alone_is_enough(self):
        for module, bus in [(OLED, "i2c"), ("PCD8544-84x48", "spi"), ("BO9864B", "i2c")]:
            with self.subTest(module=module):
                vcd = capture(module, bus, 1, change=lambda runs, _: runs[:1])
                self.assertEqual(self.identify(vcd)["module"], module)

    def test_exchanged_data_lines_give_the_right_chip_and_a_doubt(self):
        vcd = capture(OLED, "8080", 1)
        lines = vcd.split("\n")
        first, second = (next(i for i, line in enumerate(lines) if f" {name} " in line)
                         for name in ("DB2", "DB5"))
        lines[first], lines[second] = lines[second], lines[first]
        found = self.check(nameless("\n".join(lines)))
        self.assertEqual(found["picture"], self.check(vcd, "-m", OLED)["picture"])
        self.assertIn("the board has them crossed", found["identified"]["text"])

    def test_no_rival_repeats_another_or_has_an_address_on_spi(self):
        answer = self.identify(capture(OLED, "spi", 1, change=lambda runs, _: runs[2:]))
        commands = [answer["command"], *(rival["command"] for rival in answer["rivals"])]
        self.assertGreater(len(commands), 1)
        self.assertEqual(len(set(commands)), len(commands))
        self.assertEqual(answer["module"], OLED)


class SlowAnalyzer(Case):
    """The hosts' I2C clock takes 10 us, and their SPI clock about 2."""

    def sampled(self, vcd, period, module=OLED):
        header, body = vcd.split("$enddefinitions $end")
        body = re.sub(r"#(\d+)", lambda match: f"#{-(-int(match[1]) // period) * period}", body)
        Path("in.vcd").write_text(f"{header}$enddefinitions $end{body}")
        words = ["-m", module, "--report", "r.json", f"--sample-rate={10**9 // period}Hz"]
        done = subprocess.run([PROGRAM, "check", "in.vcd", *words], capture_output=True, text=True)
        findings = json.loads(Path("r.json").read_text())["findings"]
        errors = {each["rule"] for each in findings if each["severity"] == "error"}
        return findings[0]["rule"], errors, done.stdout.splitlines()[-1]

    def test_lost_pulses_are_blamed_on_the_rate_alone(self):
        lcd = "ST7920-128x64"
        for vcd, module, periods in [(capture(OLED, "i2c", 1), OLED, (6250, 8000, 12500)),
                                     (capture(OLED, "spi", 1), OLED, (1250, 1600)),
                                     (character_capture(lcd, "serial", 1), lcd, (1250, 1600))]:
            for period in periods:
                with self.subTest(module=module, period=period):
                    first, errors, last_line = self.sampled(vcd, period, module)
                    self.assertEqual(first, "capture.undersampled")
                    self.assertLessEqual(errors, {"capture.no-traffic"})
                    self.assertIn("sampled too slowly", last_line)

    def test_a_capture_that_shows_nothing_still_fails(self):
        self.assertRegex(self.sampled(capture(OLED, "i2c", 1), 8000)[2], "^FAIL")

    def test_a_rate_that_loses_no_pulse_leaves_the_cause_as_it_was(self):
        for fault, rule in ("other-strap", "i2c.address"), ("control-apart", "i2c.framing"):
            first, errors, _ = self.sampled(capture(OLED, "i2c", 1, fault), 4000)
            self.assertEqual(first, rule)
            self.assertIn(rule, errors)


class Straps(Case):
    def test_the_traffic_tells_i2c_from_spi(self):
        vcd = capture(OLED, "i2c", 1)
        self.assertEqual(self.check(with_straps(vcd, DC=0, CS=0), "-m", OLED)["bus"], "i2c")
        self.assertEqual(self.check(with_straps(vcd, DC=0), "-m", OLED,
                                    input=with_straps(vcd, DC=0))["bus"], "i2c")
        for fault in (None, "dc-late"):
            vcd = renamed(capture(OLED, "spi", 1, fault), SCK="SCL", MOSI="SDA")
            self.assertEqual(self.check(vcd, "-m", OLED)["bus"], "spi")

    def test_a_capture_may_begin_inside_a_long_transfer(self):
        for bus in ("i2c", "spi"):
            random = Random(1)
            driver = host(OLED, bus, random)
            driver.chunk, driver.selection = 1024, "tied"
            driver.play([Run(True, [random.randrange(256) for _ in range(1024)])] * 2)
            start = driver.changes[100][0]
            first = {pin: level for time, pin, level in driver.changes if time <= start}
            driver.changes = [(0, pin, level) for pin, level in first.items()] + [
                change for change in driver.changes if change[0] > start]
            vcd = renamed(driver.vcd(), SCK="SCL", MOSI="SDA")
            vcd = with_straps(vcd, DC=0) if bus == "i2c" else vcd
            self.assertEqual(self.check(vcd, "-m", OLED)["bus"], bus)

    def test_the_address_pin_is_obeyed_unless_the_address_is_stated(self):
        vcd = with_straps(capture(OLED, "i2c", 1), SA0=1)
        for words in (["-m", OLED], []):
            self.assertEqual(self.check(vcd, *words, status=1)["rules"][0], "i2c.address")
        self.check(vcd, "-m", OLED, "--address", "0x3C")
        self.check(with_straps(capture(OLED, "i2c", 1, "other-strap"), SA0=1), "-m", OLED)
        self.check(with_straps(capture(OLED, "i2c", 1), A0=1, A1=1), "-m", OLED, "--bus", "i2c")

    def test_a_strap_for_another_bus_is_the_cause(self):
        for bus, right, wrong in [("spi", {"PS": 0, "C86": 1}, {"PS": 1}),
                                  ("8080", {"PS": 1, "C86": 0}, {"PS": 0}),
                                  ("6800", {"C86": 1}, {"C86": 0})]:
            with self.subTest(bus=bus):
                vcd = capture("BG12864-15", bus, 1)
                heard = self.check(with_straps(vcd, **right), "-m", "BG12864-15")
                self.assertEqual(heard["bus"], bus)
                deaf = self.check(with_straps(vcd, **wrong), "-m", "BG12864-15", status=1)
                self.assertEqual(deaf["rules"][0], "bus.strap")
                self.assertNotIn("1", deaf["picture"].split("\n", 1)[1])

    def test_a_strap_and_the_traffic_overrule_the_names(self):
        vcd = with_straps(renamed(capture("BG12864-15", "6800", 1), E="RD", RW="WR"), C86=1)
        self.assertEqual(self.check(vcd, "-m", "BG12864-15")["bus"], "6800")

    def test_a_strap_can_be_tied_by_an_option(self):
        vcd = with_straps(capture("BG12864-15", "spi", 1), PS=1)
        self.check(vcd, "-m", "BG12864-15", "--pin", "PS=low")


unittest.main()
