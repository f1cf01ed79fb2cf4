#include "bindings.h"

#include <map>
#include <mclab/simd.h>
#include <mclab/version.h>

static auto &files()
{
    static std::multimap<turn, void (*)(py::module &, py::module &)> all;
    return all;
}

bool add_bindings(turn when, void (*bind)(py::module &, py::module &)) noexcept
{
    files().emplace(when, bind);
    return true;
}

PYBIND11_MODULE(mclab_python, module)
{
    py::module::import("gnuradio.gr"); // registers the blocks' base classes
    auto core = module.def_submodule("core", "The C kernels, on NumPy arrays.");
    module.attr("version") = mclab_version();

    module.def(
        "simd_path", [] { return mclab_simd_name(mclab_simd_current()); },
        "The SIMD path that new blocks get.");
    module.def(
        "set_simd_path", [](const std::string &name) { checked(mclab_simd_force, name.c_str()); },
        "name"_a, "Forces the SIMD path of the blocks made from now on.");
    module.def(
        "simd_paths",
        [] {
            std::vector<std::string> names;
            for (int path = 0; path < MCLAB_SIMD_COUNT; path++)
                if (mclab_simd_supported(mclab_simd(path)))
                    names.emplace_back(mclab_simd_name(mclab_simd(path)));
            return names;
        },
        "The SIMD paths that this processor can run, the fastest last.");

    for (const auto &[when, bind] : files())
        bind(module, core);
}
