"""Every parameter that GRC marks as live is so, and can change at an exact sample."""

import ast
import functools
import itertools
import runpy

import numpy as np
import pmt
from gnuradio import blocks, gr, mclab

import catalog
import support

# By block, the live parameters whose earlier values stay in the output for ever, as in a phase.
REMEMBERED = catalog.gathered("REMEMBERED")
DESCRIPTIONS = {block["id"]: block for block in catalog.descriptions()}
ENTRIES = list(catalog.stream_blocks(wanted=lambda block: "callbacks" in block["templates"]))
DEFAULTS = [entry for entry in ENTRIES if not entry.settings]
KEYWORDS = runpy.run_path(support.ROOT / "tools" / "block_keywords.py")


def live_names(entry):
    """Those that the block reference calls live, and that can change an output stream."""
    if not entry.has_output():
        return []
    block = DESCRIPTIONS[entry.block.key]
    return [name for name in KEYWORDS["live_ids"](block) if name in block["templates"]["make"]]


def other_values(entry, name):
    """Guesses at another value."""
    parameter = entry.block.params[name]
    yield from parameter.options
    value = parameter.get_evaluated()
    if parameter.dtype == "int":
        yield from (value + 4, value + 12, 2 * value)
    elif parameter.dtype in ("real", "float"):
        yield from (0.7 * value, value + 100, value + 0.3, value + 1e-3)
    elif parameter.dtype.endswith("_vector"):
        yield from ([*value, item] for item in (0.25, 1e-3))


def changed(entry, name):
    """The entry with another valid value of this parameter, or None."""
    parameter = entry.block.params[name]
    given = [change for change in catalog.CHANGES.get(entry.block.key, []) if name in change]
    guessed = other_values(entry, name) if parameter.hide != "all" else []
    for change in given + [{name: value} for value in guessed]:
        other = catalog.Entry(entry.block.key, {**entry.settings, **change})
        if other.errors() or other.block.params[name].get_evaluated() == parameter.get_evaluated():
            continue
        try:
            other.make()
        except ValueError:
            continue
        return other
    return None


def all_changes():
    """(name, before, after) for each live parameter, in the first variant that shows it."""
    for _, group in itertools.groupby(ENTRIES, lambda entry: entry.block.key):
        entries = list(group)
        for name in live_names(entries[0]):
            pairs = ((entry, changed(entry, name)) for entry in entries)
            yield name, *next((pair for pair in pairs if pair[1]), (entries[0], None))


@functools.lru_cache(None)
def half(entry):
    """A length of input that ends on a whole step of the block."""
    block = entry.make()
    step = block.fixed_rate_noutput_to_ninput(block.output_multiple()) if block.fixed_rate() else 1
    return step * -(-3000 // step)


def first_output(block, inputs):
    sink, dtype = support.run_graph(block, *inputs)[0]
    return np.array(sink.data(), dtype)


@functools.lru_cache(None)
def in_two_halves(entry, between=None):
    """The output of each half, with the setters of another entry called between them."""
    block, n = entry.make(), half(entry)
    inputs = entry.inputs(2 * n)
    first = first_output(block, [x[:n] for x in inputs])
    if between:
        between.call_setters(block)
    return first, first_output(block, [x[n:] for x in inputs])


class Meddler(gr.sync_block):
    """A sink that calls a function whenever it is given items."""

    def __init__(self, item_size, action):
        super().__init__("meddler", [(np.uint8, (item_size,))], None)
        self.action = action

    def work(self, inputs, outputs):
        self.action()
        return len(inputs[0])


def meddled_with(entry):
    """A source's output while its setters are called. Its buffer holds less than this."""
    block, graph = entry.make(), gr.top_block()
    size = block.output_signature().sizeof_stream_item(0)
    ((sink, dtype),) = support.connect_sinks(graph, block, limit=40000)
    meddler = Meddler(size, lambda: entry.call_setters(block))
    graph.connect(block, blocks.head(size, 40000), meddler)
    graph.run()
    return np.array(sink.data(), dtype)


class LiveParameters(support.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.changes = list(all_changes())

    def tried(self):
        return [change for change in self.changes if change[2]]

    def test_every_live_parameter_is_tried(self):
        untried = [(entry.name, name) for name, entry, other in self.changes if not other]
        self.assertEqual(untried, [], "add a value to CHANGES, or a variant that shows it")
        self.assertGreater(len(self.changes), 45)

    def test_a_change_before_the_start_gives_what_a_new_block_gives(self):
        for name, before, after in self.tried():
            with self.subTest(before.name, parameter=name):
                block, inputs = before.make(), before.inputs(half(before))
                after.call_setters(block)
                np.testing.assert_array_equal(
                    first_output(block, inputs), first_output(after.make(), inputs)
                )

    def test_a_change_under_way_comes_to_what_a_new_block_gives(self):
        for name, before, after in self.tried():
            if name in REMEMBERED.get(before.block.key, []) or not before.inputs(1):
                continue
            with self.subTest(before.name, parameter=name):
                found = in_two_halves(before, after)[1]
                expected = in_two_halves(after)[1]
                n = len(expected) // 4
                np.testing.assert_allclose(found[-n:], expected[-n:], atol=2e-3)

    def test_the_same_value_changes_no_sample(self):
        for entry in filter(live_names, ENTRIES):
            with self.subTest(entry.name):
                if entry.inputs(1):
                    np.testing.assert_array_equal(
                        in_two_halves(entry, entry)[1], in_two_halves(entry)[1]
                    )
                else:
                    np.testing.assert_array_equal(
                        meddled_with(entry), support.sent(entry.make(), 40000)
                    )

    def test_a_tag_and_a_numbered_change_act_on_their_sample_and_are_marked(self):
        checked = 0
        for name, before, after in self.tried():
            if "set" not in before.message_inputs() or not before.inputs(1):
                continue
            old, new = before.make().live_parameters(), after.make().live_parameters()
            values = {key: new[key] for key in new if repr(new[key]) != repr(old[key])}
            if not values:
                continue
            n = half(before)
            halves = in_two_halves(before, after)
            by_tag = checked % 2 == 0  # both ways meet in one queue, so each does half
            with self.subTest(before.name, parameter=name, by_tag=by_tag):
                block = before.make()
                if not by_tag:
                    block.change(values, sample=n)
                tags = [mclab.change_tag(n, values)] * by_tag
                sink = catalog.run_tagged(block, before.inputs(2 * n), tags, piece=1777)
                np.testing.assert_array_equal(sink.data(), np.concatenate(halves))
                (mark,) = [tag for tag in sink.tags() if str(tag.key) == "mclab_changed"]
                # Behind a resampler, the sample comes out some way into the second half.
                self.assertIn(mark.offset, [len(halves[0])] + [n] * (not block.fixed_rate()))
                self.assertEqual(set(pmt.to_python(mark.value)), set(values))
                checked += 1
        self.assertGreater(checked, 45)

    def test_every_impairment_and_corrector_takes_changes(self):
        for entry in filter(live_names, DEFAULTS):
            if entry.block.category[-1] != "Multirate" and "burst" not in entry.block.key:
                self.assertIn("set", entry.message_inputs(), entry.name)


class Reference(support.TestCase):
    def test_the_keywords_that_it_gives_make_the_block(self):
        found = KEYWORDS["python_keywords"](DESCRIPTIONS["mclab_halfband_decimator"])
        self.assertEqual(found["type"], ["real"])
        self.assertEqual(found["attenuation_db"], ["halfband_filter(attenuation_db=)"])
        for entry in catalog.stream_blocks(variants=False):
            call = ast.parse(entry.code).body[0].value
            names = KEYWORDS["keywords_of"](DESCRIPTIONS[entry.block.key], ast.unparse(call.func))
            self.assertGreaterEqual(len(names), len(call.args), entry.name)
            call.keywords += [ast.keyword(name, value) for name, value in zip(names, call.args)]
            call.args = []
            self.assertEqual(eval(ast.unparse(call), entry.namespace).name(), entry.make().name())


if __name__ == "__main__":
    support.main()
