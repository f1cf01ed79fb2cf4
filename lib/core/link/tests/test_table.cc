// Settings by name, through links and streams. qa_impairments.py compares each with NumPy.
#include "testing/link.h"

#include <map>
#include <mclab/impairer.h>

namespace {

using named = std::map<std::string, std::vector<double>>;

handle<mclab_settings> settings_of(const named &values)
{
    auto settings = own(mclab_settings_create, mclab_settings_destroy);
    for (const auto &[name, value] : values)
        checked(mclab_settings_set, settings.get(), name.c_str(), value.data(), value.size());
    return settings;
}

/// Each fault, far too weak to matter. The window's move stays inside the prefix.
named faint_faults()
{
    return {{"tx_iq_gain_db", {1e-4}}, {"leakage_dbc", {-100}},
            {"tone_dbc", {-100}},      {"iq_phase_deg", {1e-3}},
            {"dc_dbc", {-100}},        {"clock_ppm", {-0.01}},
            {"timing", {-2}},          {"phase_noise", {1e3, -150, 1e6, -180}}};
}

double q_of(double x)
{
    return std::erfc(x / M_SQRT2) / 2;
}

} // namespace

TEST(faint_faults_leave_the_closed_form_at_any_size)
{
    const mclab_amplifier_config linear{MCLAB_AMPLIFIER_MEMORY, 50, false, 1, 2, false};
    for (const size_t size : {5, 64, 100}) {
        auto values = faint_faults();
        values["timing"] = {-2.4};
        values["oversample"] = {size == 64 ? 1.0 : 3.0};
        values["amplifier_terms"] = {1, 2, 0, 0.5};
        auto config = plain_link("4", size, 4);
        config.amplifier = &linear;
        config.frame_symbols = 3;
        const auto link =
            own(mclab_link_create_with, mclab_link_destroy, &config, settings_of(values).get());
        mclab_link_counts counts{};
        checked(mclab_link_run, link.get(), 0.0, 0, 3000 / size, &counts);
        CHECK_RATE(q_of(M_SQRT2), counts.errors, counts.bits);
    }
}

TEST(faint_faults_only_move_a_stream_within_its_room)
{
    const auto x = white_noise(3000);
    const mclab_link_config config{};
    const mclab_stream stream{1e6, 1, false};
    const auto chain = own(mclab_impairer_create, mclab_impairer_destroy, &config,
                           settings_of(faint_faults()).get(), &stream);
    const auto room = [&](size_t n) { return mclab_impairer_room(chain.get(), n); };
    const auto y = in_pieces<cf>(
        x, 700, 1,
        [&](const cf *in, size_t n, cf *out) {
            std::copy_n(in, n, out);
            return mclab_impairer_process(chain.get(), samples(out), n);
        },
        room);
    CHECK(y.size() + mclab_impairer_flush(chain.get()) >= x.size());
    CHECK_BELOW(1e-3, largest_difference(cvector(y.begin() + 2, y.begin() + 2900),
                                         cvector(x.begin(), x.begin() + 2898)));
}

TEST(settings_refuse_what_they_do_not_know)
{
    CHECK_REFUSED("no setting named", settings_of({{"iq_gain", {1}}}));
    CHECK_REFUSED("mclab_link_config", settings_of({{"cfo", {0.1}}}));
    CHECK_REFUSED("cannot take 3 numbers", settings_of({{"phase_noise", {1e3, -80, 1e4}}}));
    CHECK_REFUSED("whole number", settings_of({{"oversample", {1.5}}}));
    CHECK_EQUAL(3, mclab_settings_get(settings_of({{"timing", {3}}}).get(), "timing"));
}
