// Binding a block that has live parameters. See gnuradio/mclab/changes.h.
#ifndef MCLAB_BINDINGS_LIVE_H
#define MCLAB_BINDINGS_LIVE_H

#include "bindings.h"

#include <gnuradio/mclab/changes.h>

/// A change, from a dictionary of Python values.
pmt::pmt_t change_from(const py::dict &values, std::optional<int64_t> sample);

/// Gives a bound block the methods change() and live_parameters().
template <class Bound>
Bound with_changes(Bound bound)
{
    using Block = typename Bound::type;
    bound.def(
        "change",
        [](Block &self, const py::dict &values, std::optional<int64_t> sample) {
            change_block(self, change_from(values, sample));
        },
        "values"_a, "sample"_a = py::none(),
        "Changes the live parameters named in a dictionary, all together: now, or when the input "
        "reaches the sample of that number.");
    bound.def(
        "live_parameters", [](Block &self) { return to_python(live_parameters(self)); },
        "A dictionary of the live parameters and their present values.");
    return bound;
}

/// bind_block(), with those methods.
template <class Block, class... Arguments>
auto bind_live_block(py::module &module, const char *name, const char *doc,
                     const Arguments &...arguments)
{
    return with_changes(bind_block<Block>(module, name, doc, arguments...));
}

#endif
