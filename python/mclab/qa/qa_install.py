"""Installs this build in a folder of its own, and uses it from there."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import support

BUILD = Path(shutil.which("in-build-tree")).parents[1]


class Installation(support.TestCase):
    def call(self, *command, **environment):
        clean = {
            "PATH": "/usr/bin:/bin",
            "HOME": str(self.folder),
            **{key: str(value) for key, value in environment.items()},
        }
        result = subprocess.run(command, cwd=self.folder, env=clean, capture_output=True, text=True)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        return result.stdout

    def test_python_grc_and_c_find_it_and_uninstall_leaves_no_file(self):
        root, cmake = self.folder / "root", shutil.which("cmake")
        self.call(cmake, "--install", BUILD, DESTDIR=root)
        package, pc, description = (
            next(root.rglob(name)) for name in ("mclab_python*", "mclab.pc", "mclab_awgn.block.yml")
        )
        prefix = description.parents[4]
        found = dict(PYTHONPATH=package.parents[2], GRC_BLOCKS_PATH=description.parent)
        self.assertIn(
            str(root),
            self.call(
                sys.executable, "-c", "from gnuradio import mclab; print(mclab.__file__)", **found
            ),
        )
        self.assertIn(
            "gqr",
            self.call(prefix / "bin/mclab", "mcdd", "ber", "salhany", "--method", "gqr", **found),
        )
        radio = prefix / "share/gnuradio/examples/mclab/radio/pluto_rx.grc"
        self.call(shutil.which("grcc"), package.parent / "examples/labs/offset.grc", radio, **found)

        example = prefix / "share/gnuradio/examples/mclab/c"
        flags = self.call("pkg-config", "--cflags", "--libs", "mclab", PKG_CONFIG_PATH=pc.parent)
        self.call("cc", example / "ber.c", *flags.split())
        self.call(
            cmake,
            "-S",
            example,
            "-B",
            "c",
            f"-DCMAKE_PREFIX_PATH={prefix}",
            "-GNinja",
            PATH=os.environ["PATH"],
        )
        self.call(cmake, "--build", "c")
        for program in ("./a.out", "c/ber"):
            _, measured, _, predicted = (
                self.call(program, LD_LIBRARY_PATH=pc.parents[1]).replace(",", "").split()
            )
            self.assertWithin(float(measured) / float(predicted), 1, 0.02)

        self.call(cmake, "-P", BUILD / "uninstall.cmake", DESTDIR=root)
        self.assertEqual(
            [path for path in root.rglob("*") if not path.is_dir() or "mclab" in path.name], []
        )


if __name__ == "__main__":
    support.main()
