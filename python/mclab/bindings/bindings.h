// What the bindings share. Each file binds one folder of the core and its blocks.
#ifndef MCLAB_BINDINGS_H
#define MCLAB_BINDINGS_H

#include "convert/common.h"

#include <gnuradio/block.h>
#include <mclab/adc.h>
#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;
using namespace pybind11::literals;
using namespace gr::mclab;
using namespace libmclab;

/// Binds a block, with make() as its constructor.
template <class Block, class... Arguments>
auto bind_block(py::module &module, const char *name, const char *doc,
                const Arguments &...arguments)
{
    return py::class_<Block, gr::block, gr::basic_block, std::shared_ptr<Block>>(module, name, doc)
        .def(py::init(&Block::make), arguments...);
}

/// Lets other Python threads run meanwhile.
template <class Call>
auto without_gil(Call call)
{
    const py::gil_scoped_release released;
    return call();
}

template <class Value>
using array_of = py::array_t<Value, py::array::c_style | py::array::forcecast>;

/// As 32-bit floats if `real`, else as complex ones.
inline py::array as_samples(const py::array &input, bool real)
{
    return real ? py::array(array_of<float>(input)) : array_of<gr_complex>(input);
}

inline py::object to_python(const pmt::pmt_t &message)
{
    return py::module::import("pmt").attr("to_python")(message);
}

py::dict rail_to_dict(const mclab_adc_rail &rail, size_t lanes);

/// Python must know a type before another file uses it as a default argument.
enum class turn { shared_types, rest };

bool add_bindings(turn when, void (*bind)(py::module &module, py::module &core)) noexcept;

/// Starts the body that adds a file's bindings. `core` takes the kernels that work on NumPy arrays.
#define BINDINGS(when) NUMBERED_BINDINGS(when, __COUNTER__)
#define NUMBERED_BINDINGS(when, number) DEFINE_BINDINGS(when, number)
#define DEFINE_BINDINGS(when, n)                                                   \
    static void bind_file_##n(py::module &module, py::module &core);               \
    static const bool file_added_##n = add_bindings(turn::when, &(bind_file_##n)); \
    static void bind_file_##n([[maybe_unused]] py::module &module,                 \
                              [[maybe_unused]] py::module &core)

#endif
