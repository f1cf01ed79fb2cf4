"""Every block as GRC makes it, so that a test over all blocks cannot miss a new one."""

import contextlib
import functools
import importlib
import os
from pathlib import Path

import numpy as np
import pmt
import yaml
from gnuradio import blocks, gr
from mako.template import Template

import support


def gathered(table):
    """The entries of all the files in families/, by block id. Lists for one block are joined."""
    paths = sorted(Path(__file__).parent.glob("families/*.py"))
    modules = [importlib.import_module(f"families.{path.stem}") for path in paths]
    entries = {}
    for module in modules:
        for key, value in getattr(module, table, {}).items():
            entries[key] = entries[key] + value if key in entries else value
    return entries


# Settings that take other paths through a block than its defaults do.
VARIANTS = gathered("VARIANTS")
# Further settings for the setters to change to, above all those that change a length.
CHANGES = gathered("CHANGES")
# For blocks that white noise does not suit: a function from a length to their inputs.
INPUTS = gathered("INPUTS")

BAD_MESSAGES = [
    pmt.PMT_NIL,
    pmt.intern("x"),
    pmt.from_double(np.nan),
    pmt.cons(pmt.PMT_T, pmt.PMT_T),
    pmt.to_pmt({"lanes": -1, "i": {"gain": "x"}}),
    pmt.init_f32vector(0, []),
]


def descriptions():
    return [
        yaml.safe_load(path.read_text()) for path in sorted(support.ROOT.glob("grc/*.block.yml"))
    ]


class Entry:
    def __init__(self, block_id, settings=None):
        self.name = f"{block_id} {settings or ''}"
        self.settings = settings or {}
        graph = support.grc_platform().make_flow_graph()
        self.block = graph.new_block(block_id)
        for key, value in {"id": "it", **self.settings}.items():
            self.block.params[key].set_value(str(value))
        graph.rewrite()
        self.block.validate()
        self.namespace = {}
        exec(self.block.templates.render("imports"), self.namespace)

    def errors(self):
        return [
            message
            for _, message in self.block.iter_error_messages()
            if "not connected" not in message
        ]

    @functools.cached_property
    def code(self):
        return self.block.templates.render("make")

    @functools.cached_property
    def callbacks(self):
        return self.block.templates.render("callbacks")

    def make(self):
        return eval(self.code, self.namespace)

    def with_raw(self, name, value):
        """A maker that passes this value past GRC's own checks."""
        names = {**self.block.namespace_templates, name: str(value)}
        code = Template(self.block.templates["make"]).render(**names)
        return lambda: eval(code, self.namespace)

    def message_inputs(self):
        return [port.key for port in self.block.sinks if port.domain == "message"]

    def message_outputs(self):
        return [port.key for port in self.block.sources if port.domain == "message"]

    def call_setters(self, block):
        for callback in self.callbacks:
            eval(f"it.{callback}", {**self.namespace, "it": block})

    def streams(self, ports):
        return [port for port in ports if port.domain == "stream" and not port.hidden]

    def has_output(self):
        return bool(self.streams(self.block.sources))

    def inputs(self, n):
        """Data for each input. Bit streams are alike, as a reference would be."""
        if self.block.key in INPUTS:
            return INPUTS[self.block.key](n)
        signal = support.white_noise(n)
        by_type = {"complex": signal, "float": signal.real, "byte": support.random_bits(n)}
        data = [by_type[port.dtype] for port in self.streams(self.block.sinks)]
        return [x if x.dtype == np.uint8 else np.roll(x, 1000 * i) for i, x in enumerate(data)]


def stream_blocks(variants=True, wanted=lambda description: True):
    for description in filter(wanted, descriptions()):
        ports = description.get("inputs", []) + description.get("outputs", [])
        if any(port["domain"] == "stream" for port in ports):
            for settings in [{}, *VARIANTS.get(description["id"], []) * variants]:
                yield Entry(description["id"], settings)


def generated(example, folder):
    """The program that grcc writes for an example, without the seconds that grcc takes to start."""
    source = str(support.ROOT / "examples" / f"{example}.grc")
    graph, path = support.grc_platform().load_and_generate_flow_graph(source, str(folder))
    assert graph, f"{example} is not valid: try grcc on it"
    return Path(path).read_text()


def run_tagged(chain, inputs, tags, piece=100000000):
    """Runs a block, or a list of them in a row, with tags on its first input. Returns a sink."""
    chain, graph = chain if isinstance(chain, list) else [chain], gr.top_block()
    for port, data in enumerate(inputs):
        source = support.source_of(data)
        source.set_data(data.tolist(), [] if port else tags)
        graph.connect(source, (chain[0], port))
    if len(chain) > 1:
        graph.connect(*chain)
    sinks = support.connect_sinks(graph, chain[-1])
    graph.run(piece)
    return sinks[0][0]


def message_store(graph, block, port):
    """Connects a port, and returns a function that lists its messages as bytes."""
    store = blocks.message_debug()
    graph.msg_connect(block, port, store, "store")
    return lambda: [pmt.serialize_str(store.get_message(i)) for i in range(store.num_messages())]


@contextlib.contextmanager
def logging_to(path):
    """GNU Radio's logger writes to either descriptor, past Python's streams."""
    saved = {descriptor: os.dup(descriptor) for descriptor in (1, 2)}
    with open(path, "w") as file:
        for descriptor in saved:
            os.dup2(file.fileno(), descriptor)
    try:
        yield
    finally:
        for descriptor, copy in saved.items():
            os.dup2(copy, descriptor)
            os.close(copy)
