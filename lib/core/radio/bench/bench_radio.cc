#include "benchmark/benchmark.h"

#include <mclab/front_end.h>
#include <mclab/iq_imbalance.h>
#include <mclab/memory_amplifier.h>
#include <mclab/sampling_clock.h>

namespace {

/// Times a kernel that has no peer outside a flowgraph. tools/bench/rows_radio.py has those.
template <class Kernel, class Process>
void alone(const char *name, Kernel *kernel, Process process)
{
    buffer in = noise(call_size), out(2 * call_size);
    race({name, call_size,
          [&] { process(kernel, samples(in.data()), call_size, samples(out.data())); }},
         {memcpy_of(call_size)});
}

} // namespace

BENCHMARK(radio)
{
    mclab_iq_imbalance imbalance;
    checked(mclab_iq_imbalance_init, &imbalance, 0.5, 3.0);
    alone("iq_imbalance_kernel", &imbalance, mclab_iq_imbalance_process);

    const mclab_mask_point points[] = {{10, -50}, {1e3, -80}, {1e5, -105}, {1e6, -130}};
    const mclab_phase_mask mask{points, 4, 20e6};
    alone("phase_noise_kernel",
          own(mclab_phase_noise_create, mclab_phase_noise_destroy, &mask, 1).get(),
          mclab_phase_noise_process);

    const mclab_memory_amplifier_config example{nullptr, 0, 9, 1};
    alone("memory_amplifier",
          own(mclab_memory_amplifier_create, mclab_memory_amplifier_destroy, &example).get(),
          mclab_memory_amplifier_process);

    const auto clock = own(mclab_sampling_clock_create, mclab_sampling_clock_destroy, 20.0, 0.0);
    const auto resample = [](auto *kernel, const mclab_cf32 *in, size_t n, mclab_cf32 *out) {
        mclab_sampling_clock_process(kernel, in, &n, out, 2 * n);
    };
    alone("sampling_clock_kernel", clock.get(), resample);

    const mclab_front_end_config all_on{20e6, 1,      0.1, 0.5, -45, 9, -40, 1e6,
                                        4e4,  points, 4,   30,  0.2, 1, -40};
    buffer between(call_size);
    alone("front_end", own(mclab_front_end_create, mclab_front_end_destroy, &all_on, 1).get(),
          [&](auto *kernel, const mclab_cf32 *in, size_t n, mclab_cf32 *out) {
              mclab_front_end_process(kernel, in, n, samples(between.data()));
              resample(clock.get(), samples(between.data()), n, out);
          });
}
