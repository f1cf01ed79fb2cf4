"""What release 0.1.0 promised. released/README.md says what the stored files are."""

import collections
import csv
import ctypes
import functools
import importlib
import inspect
import json
import os
import platform
import re
import shutil
import subprocess
import unittest
from pathlib import Path

import numpy as np
import yaml
from gnuradio import mclab

import support
import window

RELEASE = Path(__file__).resolve().parent / "released" / "0.1.0"
BUILD = Path(shutil.which("in-build-tree")).parents[1]
CORE = BUILD / "lib/core/libmclab.so.0"
BLOCKS = BUILD / "lib/blocks/libgnuradio-mclab.so.0"
INCLUDE = support.ROOT / "include"


def names(kind):
    lines = (line.split() for line in (RELEASE / "names.txt").read_text().splitlines())
    return [words[1:] for words in lines if words[0] == kind]


def stored(name):
    return json.loads((RELEASE / name).read_text())


def python_object(name):
    return functools.reduce(getattr, name.split("."), mclab)


def without_comments(header):
    return re.sub(r"/\*.*?\*/|//[^\n]*", "", header.read_text(), flags=re.DOTALL)


def arguments_of(function):
    """Each argument as "name" or "name=default". pybind11 gives them only in the docstring."""
    try:
        line = "f" + str(inspect.signature(function))
    except ValueError:
        line = (function.__init__ if isinstance(function, type) else function).__doc__
    found, depth = [""], 0
    for letter in line[line.index("(") + 1 :]:
        depth += (letter in "([{<") - (letter in ")]}>")
        if depth < 0:
            break
        found[-1:] = [found[-1], ""] if letter == "," and not depth else [found[-1] + letter]
    plain = (re.sub(r":[^=]*|\s|<.*>", "", argument) for argument in found)
    return [argument for argument in plain if argument not in ("", "self", "/")]


def class_members(include):
    """The virtual functions of each C++ class and the fields of each struct, in their order."""
    members = {}
    for header in sorted((include / "gnuradio/mclab").glob("*.h")):
        pattern = r"^(class|struct) (?:\w+_API )?(\w+)[^;{]*\{(.*?)^\};"
        for kind, name, body in re.findall(pattern, without_comments(header), re.M | re.S):
            lines = [" ".join(line.split()) for line in body.split(";")]
            if kind == "class":
                virtual = (re.search(r"virtual [^(]*?(\w+)\(", line) for line in lines)
                members[name] = [match[1] for match in virtual if match]
            else:
                members[name] = [line for line in lines if line and "(" not in line.split("=")[0]]
    return members


class Release(support.TestCase):
    def call(self, *command, status=0):
        result = subprocess.run(command, cwd=self.folder, capture_output=True, text=True)
        if status is not None:
            self.assertEqual(result.returncode, status, result.stdout + result.stderr)
        return result

    def copy(self, name):
        return Path(shutil.copy(RELEASE / name, self.folder))

    def assertHolds(self, new, old, where=""):
        """All of `old` is in `new`, which may have more keys."""
        if isinstance(old, dict):
            for key in old:
                self.assertIn(key, new, where)
                self.assertHolds(new[key], old[key], f"{where}/{key}")
        elif isinstance(old, list):
            self.assertEqual(len(new), len(old), where)
            for pair in zip(new, old):
                self.assertHolds(*pair, where)
        elif isinstance(old, float):
            np.testing.assert_allclose(new, old, rtol=1e-5, atol=1e-12, err_msg=where)
        else:
            self.assertEqual(new, old, where)


class Names(Release):
    def test_c_functions(self):
        library = ctypes.CDLL(str(CORE))
        self.assertEqual([name for (name,) in names("c") if not hasattr(library, name)], [])

    def test_flags(self):
        flags = collections.defaultdict(set)
        for *command, flag in names("flag"):
            flags[tuple(command)].add(flag)
        for command, wanted in flags.items():
            offered = re.findall(r"--[\w-]+", self.call("mclab", *command, "--help").stdout)
            self.assertEqual(wanted - set(offered), set(), command)

    def test_grc_parameters(self):
        blocks = support.grc_platform().blocks
        for block, *parameter in names("grc"):
            offered = {item["id"] for item in blocks[block].parameters_data}
            self.assertLessEqual(set(parameter), offered, block)

    def test_python_names(self):
        for (name,) in names("python"):
            python_object(name)

    def test_python_arguments_keep_their_places_and_defaults(self):
        for name, old in stored("signatures.json")["python"].items():
            new = arguments_of(python_object(name))
            placed = [argument for argument in old if not argument.startswith("**")]
            for before, now in zip(placed, new + [""] * len(placed)):
                self.assertIn(before, (now, now.split("=")[0]), name)
            for added in new[len(placed) :]:
                self.assertRegex(added, r"=|^\*", f"{name} needs a new argument")

    def test_modules_import_by_their_old_names(self):
        modules = "budgeting calibration channelize commands curves demo figures files impairing "
        modules += "launcher link mcdd plotting ponnuru prediction profiles qt receiving sinks "
        modules += "streams sweep theory"
        for name in modules.split():
            self.assertIs(importlib.import_module(f"gnuradio.mclab.{name}"), getattr(mclab, name))


class Files(Release):
    def test_results_open_whole(self):
        for name in ("results.json", "mcdd.json", "checkpoint.json"):
            self.assertHolds(mclab.load_results(RELEASE / name).to_dict(), stored(name), name)

    def test_the_csv_holds_the_same_as_the_json(self):
        old = stored("results.json")
        with open(RELEASE / "results.csv") as file:
            for point, row in zip(old["points"], csv.DictReader(file)):
                point["seconds"] = float(row["seconds"])
        self.assertHolds(mclab.load_results(RELEASE / "results.csv").to_dict(), old)

    def test_results_plot(self):
        for name in ("results.csv", "mcdd.json"):
            picture = self.folder / f"{name}.svg"
            self.assertEqual(self.command("plot", RELEASE / name, "-o", picture)[0], 0)
            self.assertIn("<svg", picture.read_text())

    def test_the_converter_opens(self):
        old = stored("adc.json")
        new = mclab.load_adc(RELEASE / "adc.json").to_dict()
        self.assertHolds(new, {"lanes": 2, "i": old["i"], "q": old["i"]})

    def test_the_scenario_gives_its_results_again(self):
        old, new = stored("results.json"), self.command_json("ber", RELEASE / "scenario.toml")
        self.assertHolds(new["scenario"], old["scenario"])
        self.assertEqual(len(new["points"]), len(old["points"]))
        for now, before in zip(new["points"], old["points"]):
            self.assertLessEqual(before.keys(), now.keys())
            self.assertAgrees(now, before["ber"])

    def test_the_mcdd_scenario_gives_its_results_again(self):
        old = stored("mcdd.json")
        new = mclab.mcdd.ber(**old["scenario"])
        self.assertHolds(list(new.column("ber")), [point["ber"] for point in old["points"]])

    def test_the_filters_load_into_their_blocks_and_the_design_keeps_its_keys(self):
        old = stored("filters.json")
        taps = old["halfband"]["taps"]
        self.assertHolds(list(mclab.halfband_filter(taps=taps).taps()), taps)
        new = self.command_json("mcdd", "design")
        self.assertHolds(new, {key: old[key] for key in ("format", "version")})
        self.assertLessEqual(old.keys(), new.keys())
        for part in ("halfband", "detection"):
            self.assertLessEqual(old[part].keys(), new[part].keys())

    def test_the_lab_frames_decode(self):
        receiver = mclab.core.burst_receiver(mclab.frame_format("lab"))
        rails = np.fromfile(RELEASE / "lab_frames.ci16", "<i2").astype(np.float32)
        receiver.process(rails.view(np.complex64) / 32768)
        self.assertHolds(receiver.counts(), dict(frames=3, crc_errors=0, lost=0, bit_errors=0))

    def test_the_checkpoint_resumes(self):
        path, (done, begun) = self.copy("checkpoint.json"), stored("checkpoint.json")["points"]
        flags = "--qam 16 --ebn0 6,14 --min-errors 20000 --max-bits 1e10 --seed 3".split()
        self.command_json("ber", *flags, "-o", path)
        results = mclab.load_results(path)
        self.assertTrue(results.complete)
        self.assertHolds(results.points[0], done)  # its `seconds` too, so it was not run again
        resumed = results.points[1]
        self.assertGreater(resumed["seconds"], begun["seconds"])
        self.assertAgrees(resumed, mclab.theory.ideal_ber(14, 16))
        if mclab.simd_path() == "avx512":  # other paths round differently
            self.assertEqual((resumed["errors"], resumed["bits"]), (20069, 7300306432))


class CompiledC(Release):
    def compare(self, include):
        """abidiff's result for a library with the functions and types of these headers.

        Its functions are empty, so it compiles at once, and with the debug information that
        abidiff needs and libmclab lacks. The compiler holds libmclab to the same headers.
        """
        headers = sorted((include / "mclab").glob("*.h"))
        source = [f"#include <mclab/{header.name}>" for header in headers]
        for header in headers:
            declared = re.findall(r"^MCLAB_API ([^;]*);", without_comments(header), re.MULTILINE)
            source += [f"{function} {{}}" for function in declared]
        stub = self.write("stub.c", "\n".join(source))
        self.call("cc", "-g", "-w", "-shared", "-fPIC", f"-I{include}", stub, "-o", "stub.so")
        options = ("--no-added-syms", "--ignore-soname", "--no-architecture")
        return self.call("abidiff", *options, RELEASE / "libmclab.abi", "stub.so", status=None)

    def compare_changed(self, header, pattern, replacement):
        include = self.folder / "include"
        shutil.copytree(INCLUDE / "mclab", include / "mclab", dirs_exist_ok=True)
        text, count = re.subn(pattern, replacement, (include / "mclab" / header).read_text(), 1)
        self.assertEqual(count, 1)
        (include / "mclab" / header).write_text(text)
        return self.compare(include)

    @unittest.skipIf(platform.architecture()[0] != "64bit", "the description is of 64 bits")
    def test_functions_and_public_structs_are_unchanged(self):
        result = self.compare(INCLUDE)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)

    def test_a_break_is_caught(self):
        for name, *change in (
            ("mclab_link_config", "link.h", r"(?=\} mclab_link_config;)", "double added;"),
            ("mclab_frame", "burst.h", r"double cfo;", "float cfo;"),
            ("MCLAB_FRAME_WIFI", "burst.h", r"MCLAB_FRAME_LAB,", "MCLAB_FRAME_LAB, ADDED,"),
            ("mclab_awgn_destroy", "awgn.h", r"(?<=mclab_awgn_destroy\()", "int added, "),
        ):
            result = self.compare_changed(*change)
            self.assertTrue(result.returncode & 4, name)  # abidiff's bit for a changed interface
            self.assertIn(name, result.stdout)

    @unittest.skipIf(platform.architecture()[0] != "64bit", "the description is of 64 bits")
    def test_an_opaque_struct_may_change(self):
        self.assertNotRegex((RELEASE / "libmclab.abi").read_text(), "name='mclab_link' size-in")
        result = self.compare_changed(
            "link.h", r"(?=typedef struct mclab_link )", "struct mclab_link { int added; };"
        )
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)

    def build_and_run(self, source):
        link = (CORE, f"-Wl,-rpath,{CORE.parent}")
        self.call("cc", "-std=c11", "-Wall", "-Werror", f"-I{INCLUDE}", source, *link)
        return self.call("./a.out").stdout

    def test_the_old_example_compiles_and_runs(self):
        printed = self.build_and_run(RELEASE / "programs/ber.c")
        measured, predicted = map(float, re.findall(r"\d\.\d+e-\d+", printed))
        self.assertWithin(measured / predicted, 1, 0.02)

    def test_the_version_is_the_same_everywhere(self):
        source = """#include <mclab/version.h>
            #include <stdio.h>
            int main(void) {
                printf("%s %s %d.%d.%d", mclab_version(), MCLAB_VERSION,
                       MCLAB_VERSION_MAJOR, MCLAB_VERSION_MINOR, MCLAB_VERSION_PATCH);
            }"""
        printed = self.build_and_run(self.write("version.c", source))
        self.assertEqual(printed.split(), 3 * [mclab.__version__])


class CompiledBlocks(Release):
    def exported(self, *options):
        lines = self.call("nm", "-D", "--defined-only", *options, BLOCKS).stdout.splitlines()
        return [line.split(maxsplit=2)[2] for line in lines if line.split()[1] == "T"]

    def test_public_symbols_stay(self):
        old = set((RELEASE / "block_symbols.txt").read_text().split())
        self.assertEqual(old - set(self.exported()), set())

    def test_only_what_the_public_headers_declare_is_exported(self):
        public = "".join(map(without_comments, (INCLUDE / "gnuradio/mclab").glob("*.h")))
        words = set(re.findall(r"\w+", public)) | {"_init", "_fini"}
        for symbol in self.exported("--demangle"):
            self.assertLessEqual(set(re.split(r"[(\[]", symbol)[0].split("::")), words, symbol)

    def test_virtual_functions_keep_their_order_and_structs_their_fields(self):
        new = class_members(INCLUDE)
        for kind, classes in stored("signatures.json")["c++"].items():
            for name, old in classes.items():
                self.assertEqual(new[name][: len(old) if kind == "class" else None], old, name)


class Flowgraphs(window.WindowTest):
    def compile(self, name):
        generated = RELEASE / "programs" / f"{name}.py.txt"
        if generated.exists():
            return self.write(f"{name}.py", generated.read_text())
        source = RELEASE / "programs" / f"{name}.grc"
        os.environ["GRC_HIER_PATH"] = str(self.folder)
        result = subprocess.run(["grcc", "-o", self.folder, source], capture_output=True, text=True)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        name = yaml.safe_load(source.read_text())["options"]["parameters"]["id"]
        return self.folder / f"{name}.py"

    def test_generated_python_measures_the_same_ber(self):
        link = self.open("adc_mismatch")
        self.slide(link, "ebn0", 30)
        self.assertWithin(self.counted(link.plain_probe, 1e6)["ber"], 1.1e-2, 0.1e-2)

    def test_generated_python_calibrates(self):
        bench = self.open("adc_calibration")
        self.wait_until(lambda: bench.tone_corrector.adc().lanes == 4)

    def test_generated_python_follows_its_slider(self):
        chain = self.open("detection")
        self.slide(chain, "length", 9)
        self.wait_until(lambda: chain.detection_filter.nitems_written(0) > 10000)
        self.assertEqual(len(chain.detection_filter.taps()), 9)

    def test_old_flowgraphs_compile_and_run(self):
        self.compile("link_transmitter")
        self.compile("link_receiver")
        link = self.open("simulated_link")
        self.wait_until(lambda: link.listener.receiver.counts()["frames"] > 20)


if __name__ == "__main__":
    window.under_xvfb()
    support.main()
