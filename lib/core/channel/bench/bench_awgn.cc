#include "benchmark/benchmark.h"

#include <gnuradio/random.h>
#include <mclab/awgn.h>

BENCHMARK(awgn)
{
    const mclab_noise_level level{10, 2, 1};
    const auto ours = own(mclab_awgn_create, mclab_awgn_destroy, &level, 1);
    buffer in = noise(call_size), out(call_size);
    gr::random generator(1);
    race({"awgn", call_size,
          [&] {
              mclab_awgn_process(ours.get(), samples(in.data()), call_size, samples(out.data()));
          }},
         {{"GNU Radio gr::random", call_size, [&] {
               for (auto &sample : out)
                   sample = generator.rayleigh_complex();
           }}});
}
