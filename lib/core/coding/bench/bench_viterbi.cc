#include "benchmark/benchmark.h"

#include <gnuradio/fec/cc_decoder.h>
#include <mclab/code.h>

BENCHMARK(viterbi)
{
    constexpr size_t n = 6650;
    mclab_code code;
    checked(mclab_code_init, &code, "1/2", false);
    const auto ours = own(mclab_viterbi_create, mclab_viterbi_destroy, n, 8);
    const buffer soft = noise(n + MCLAB_CODE_TAIL);
    const auto *values = reinterpret_cast<const float *>(soft.data());
    volk::vector<uint8_t> quantized(2 * soft.size()), bits(n + 64);
    for (size_t i = 0; i < quantized.size(); i++) // the peer gets its input ready quantized
        quantized[i] = uint8_t(std::clamp(128 + 40 * values[i], 0.F, 255.F));
    const auto peer = gr::fec::code::cc_decoder::make(n, 7, 2, {79, 109}, 0, -1, CC_TERMINATED);
    race({"viterbi", n, [&] { mclab_viterbi_decode(ours.get(), &code, values, n, bits.data()); }},
         {{"gr-fec cc_decoder", n, [&] { peer->generic_work(quantized.data(), bits.data()); }}},
         "bit/s");
}
