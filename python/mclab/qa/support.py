"""What the flowgraph and command tests share."""

import contextlib
import functools
import io
import json
import os
import tempfile
import time
from pathlib import Path

import hypothesis
import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest
from gnuradio.mclab import commands

ROOT = Path(__file__).resolve().parents[3]
RECORDINGS = ROOT.parent / "shared" / "recordings"

_SOURCES = {"b": blocks.vector_source_b, "f": blocks.vector_source_f, "c": blocks.vector_source_c}
_SINKS = {"b": blocks.vector_sink_b, "f": blocks.vector_sink_f, "c": blocks.vector_sink_c}
_DTYPES = {"b": np.uint8, "f": np.float32, "c": np.complex64}


def seeded(examples):
    return hypothesis.settings(
        derandomize=True,
        database=None,
        deadline=None,
        max_examples=examples,
        suppress_health_check=list(hypothesis.HealthCheck),
    )


def white_noise(n, seed=1):
    rails = np.random.default_rng(seed).normal(scale=np.sqrt(0.5), size=(n, 2))
    return rails.astype(np.float32).view(np.complex64).ravel()


def random_bits(n, seed=1):
    return np.random.default_rng(seed).integers(0, 2, n, np.uint8)


def decibels(error, signal):
    return 10 * np.log10(np.mean(np.abs(error) ** 2) / np.mean(np.abs(signal) ** 2) + 1e-300)


def source_of(data, tagged=(), repeat=False):
    data = np.asarray(data)
    kind = data.dtype.kind if data.dtype.kind in "fc" else "b"
    tags = [
        gr.tag_utils.python_to_tag((offset, pmt.intern("mark"), pmt.from_long(offset), pmt.PMT_F))
        for offset in tagged
    ]
    return _SOURCES[kind](data.astype(_DTYPES[kind]).tolist(), repeat, 1, tags)


def connect_sinks(graph, block, ports=None, limit=None):
    """Returns (sink, dtype) for each output. An item of 8 bytes or more is taken as complex."""
    signature, sinks = block.output_signature(), []
    for port in range(signature.max_streams() if ports is None else ports):
        size = signature.sizeof_stream_item(port)
        kind = {1: "b", 4: "f"}.get(size, "c")
        sinks.append((_SINKS[kind](max(1, size // 8)), _DTYPES[kind]))
        graph.connect((block, port), *([blocks.head(size, limit)] if limit else []), sinks[-1][0])
    return sinks


def connect_null_sinks(graph, block):
    signature = block.output_signature()
    for port in range(signature.max_streams()):
        graph.connect((block, port), blocks.null_sink(signature.sizeof_stream_item(port)))


def endless_graph(block, inputs):
    """The block between sources that repeat and sinks that keep nothing."""
    graph = gr.top_block()
    for port, data in enumerate(inputs):
        graph.connect(source_of(data, repeat=True), (block, port))
    connect_null_sinks(graph, block)
    return graph


def sent(source, n):
    """The first n items of a source block."""
    graph = gr.top_block()
    ((sink, dtype),) = connect_sinks(graph, source, limit=n)
    graph.run()
    return np.array(sink.data(), dtype)


@contextlib.contextmanager
def running(graph):
    graph.start()
    try:
        yield
    finally:
        graph.stop()
        graph.wait()


def run_graph(chain, *inputs, piece=None, tagged=()):
    """Runs a block, or a list of them in a row, to the end of its inputs. Returns the sinks."""
    chain = chain if isinstance(chain, list) else [chain]
    graph = gr.top_block()
    for port, data in enumerate(inputs):
        graph.connect(source_of(data, () if port else tagged), (chain[0], port))
    if len(chain) > 1:
        graph.connect(*chain)
    sinks = connect_sinks(graph, chain[-1], limit=None if inputs else 10000)
    graph.run(piece or 100000000)
    return sinks


def run(chain, *inputs, piece=None):
    """The output as an array, or a list of them if there are several ports."""
    outputs = [
        np.array(sink.data(), dtype) for sink, dtype in run_graph(chain, *inputs, piece=piece)
    ]
    return outputs[0] if len(outputs) == 1 else outputs


def wait_until(condition, meanwhile=lambda: None):
    deadline = time.monotonic() + 120  # only against a hang
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        meanwhile()
        time.sleep(0.01)


@functools.lru_cache
def grc_platform():
    from gnuradio.grc.core.platform import Platform

    platform = Platform(
        name="GNU Radio Companion",
        prefs=gr.prefs(),
        version=gr.version(),
        version_parts=(gr.major_version(), gr.api_version(), gr.minor_version()),
    )
    platform.build_library()
    return platform


class TestCase(gr_unittest.TestCase):
    @functools.cached_property
    def folder(self):
        """An empty folder for this test."""
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        return Path(folder.name)

    def write(self, name, content):
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else bytes(content))
        return path

    def recording(self, name):
        if not RECORDINGS.is_dir():
            needed = os.environ.get("CI") and not os.environ.get("MCLAB_RECORDINGS_OPTIONAL")
            (self.fail if needed else self.skipTest)(f"no recordings in {RECORDINGS}")
        return RECORDINGS / name

    def command(self, *arguments):
        """Runs `mclab`, and returns its status, stdout and stderr."""
        out, err = io.StringIO(), io.StringIO()
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            status = commands.main([str(argument) for argument in arguments])
        return status, out.getvalue(), err.getvalue()

    def command_json(self, *arguments):
        status, out, err = self.command(*arguments, "--json")
        self.assertEqual(status, 0, err)
        return json.loads(out)

    def assertRefused(self, words, *arguments):
        status, out, err = self.command(*arguments)
        self.assertEqual((status, out, err.count("\n")), (2, "", 1), err)
        self.assertIn(words, err)

    def assertAgrees(self, point, ber, slack=0):
        """Within twice the point's 95% interval, which is about four standard errors."""
        low, high = (2 * point[key] - point["ber"] for key in ("ci_low", "ci_high"))
        self.assertTrue(low - slack <= ber <= high + slack, f"{ber} is not near {point}")

    def assertWithin(self, value, expected, tolerance):
        self.assertLessEqual(abs(value - expected), tolerance, f"{value} is not near {expected}")


def main():
    gr_unittest.main()
