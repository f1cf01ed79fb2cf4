#include "benchmark/benchmark.h"

#include <mclab/power_meter.h>
#include <volk/volk.h>

// The peer is the plain mean, which does not leave out gaps.
BENCHMARK(power_meter)
{
    const auto ours = own(mclab_power_meter_create, mclab_power_meter_destroy);
    const buffer in = noise(call_size);
    cf energy;
    race({"power meter", call_size,
          [&] {
              for (size_t done = 0; done < call_size;)
                  done +=
                      mclab_power_meter_process(ours.get(), samples(&in[done]), call_size - done);
          }},
         {{"VOLK dot product", call_size, [&] {
               volk_32fc_x2_conjugate_dot_prod_32fc(&energy, in.data(), in.data(), call_size);
           }}});
}
