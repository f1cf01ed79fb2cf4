#include "benchmark/benchmark.h"

#include <mclab/link.h>

namespace {

/// 16-QAM on 2048 carriers, over six paths within a prefix of 128.
contender link_with(const std::string &name, const char *estimator, double doppler)
{
    std::vector<mclab_path> paths;
    for (const double delay : {0, 4, 12, 32, 46, 100})
        paths.push_back({delay, std::exp(-delay / 30), MCLAB_SPECTRUM_JAKES, 0, 0});
    mclab_link_config config{};
    config.qam = "16";
    config.layout = {2048, 128, nullptr, 0};
    config.frame_symbols = 16;
    config.profile = {paths.data(), doppler < 0 ? 0 : paths.size(), false};
    config.doppler = std::max(doppler, 0.0);
    const auto settings = own(mclab_settings_create, mclab_settings_destroy);
    checked(mclab_settings_set_words, settings.get(), "estimator", estimator);
    const auto link = own(mclab_link_create_with, mclab_link_destroy, &config, settings.get());
    return {name, mclab_link_frame_bits(link.get()),
            [link, counts = mclab_link_counts{}]() mutable {
                mclab_link_run(link.get(), 15, counts.frames, 1, &counts, nullptr);
            }};
}

} // namespace

BENCHMARK(link_with_mmse)
{
    for (const auto &[name, doppler] : {std::pair{"link_mmse", -1.0}, {"link_mmse_doppler", 0.02}})
        if (wanted(name))
            race(link_with(name, "mmse", doppler),
                 {link_with("our ideal receiver", "ideal", doppler)}, "bit/s");
}
