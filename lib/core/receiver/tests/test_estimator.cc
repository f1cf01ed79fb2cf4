#include "testing/link.h"

#include <mclab/ofdm_receiver.h>

namespace {

using gain_of = std::function<cd(double symbol, double frequency)>;

/// A frame of all carriers that holds its pilots, and zeros for its data.
cvector pilots_alone(const mclab_pilot_config &config)
{
    const auto pilots = own(mclab_pilots_create, mclab_pilots_destroy, &config);
    cvector frame(mclab_pilots_points(pilots.get()));
    mclab_pilots_insert(pilots.get(), samples(frame.data()), samples(frame.data()));
    return frame;
}

double frequency_of(size_t bin, size_t size)
{
    return double(bin) - (2 * bin < size ? 0 : double(size));
}

/// An estimator on frames of all carriers.
class bench {
public:
    explicit bench(const mclab_channel_estimator_config &config)
        : d_size(config.pilots.layout.fft_size), d_pilots(pilots_alone(config.pilots)),
          d_kernel(own(mclab_channel_estimator_create, mclab_channel_estimator_destroy, &config))
    {
    }

    /// The mean squared error of one frame's estimates, at the data points.
    double error(const gain_of &gain, double noise_power = 0, unsigned seed = 0)
    {
        cvector frame = white_noise(d_pilots.size(), seed), truth(frame.size()),
                found(frame.size());
        for (size_t i = 0; i < frame.size(); i++) {
            const size_t symbol = i / d_size;
            truth[i] = cf(gain(double(symbol), frequency_of(i % d_size, d_size)));
            frame[i] = truth[i] * d_pilots[i] + float(std::sqrt(noise_power)) * frame[i];
        }
        report = *mclab_channel_estimator_process(d_kernel.get(), samples(frame.data()),
                                                  samples(found.data()));
        double sum = 0;
        for (size_t i = 0; i < frame.size(); i++)
            sum += d_pilots[i] == cf(0) ? std::norm(found[i] - truth[i]) : 0;
        return sum / double(std::count(d_pilots.begin(), d_pilots.end(), cf(0)));
    }

    mclab_channel_report report{};

private:
    size_t d_size;
    cvector d_pilots;
    handle<mclab_channel_estimator> d_kernel;
};

std::string picture(const mclab_pilot_config &config)
{
    const auto frame = pilots_alone(config);
    const size_t size = config.layout.fft_size;
    std::string text;
    for (size_t i = 0; i < frame.size(); i++) {
        const cf point = frame[i / size * size + (i % size + (size + 1) / 2) % size];
        CHECK(point == cf(0) || std::abs(std::norm(point) - 1) < 1e-6);
        text += std::string(i && i % size == 0 ? " " : "") + (point == cf(0) ? "." : "P");
    }
    return text;
}

} // namespace

TEST(pilots_lie_where_the_header_says)
{
    const mclab_ofdm_layout layout{16, 1, nullptr, 0};
    CHECK_EQUAL("P...P...P...P..P P...P...P...P..P", picture({layout, 2, MCLAB_PILOTS_COMB, 0, 0}));
    CHECK_EQUAL("PPPPPPPPPPPPPPPP ..P...P...P...P. PPPPPPPPPPPPPPPP PPPPPPPPPPPPPPPP",
                picture({layout, 4, MCLAB_PILOTS_BLOCK, 0, 2}));
    CHECK_EQUAL("P.P.P.P.P.P.P.PP ..P...P.P.P...P. ..P.P.P...P...PP P.P.P.P.P.P.P.PP",
                picture({layout, 4, MCLAB_PILOTS_SCATTERED, 2, 3}));
    CHECK_REFUSED("fill the frame", picture({layout, 2, MCLAB_PILOTS_BLOCK, 0, 2}));
}

TEST(estimator_tracks_the_phase_the_offset_and_the_clock)
{
    const double offset = -0.3, clock = 200e-6, length = 1.25;
    const gain_of gain = [&](double symbol, double frequency) {
        const double delay = 2.3 + clock * 80 * symbol;
        return 0.01 * tone(offset * length * symbol + 0.1 * std::sin(M_PI * symbol * 4 / 11) -
                           frequency * delay / 64);
    };
    for (const auto pattern : {MCLAB_PILOTS_COMB, MCLAB_PILOTS_BLOCK, MCLAB_PILOTS_SCATTERED}) {
        for (const auto method : {MCLAB_ESTIMATOR_LS, MCLAB_ESTIMATOR_MMSE}) {
            bench tracked({{{64, 16, nullptr, 0}, 12, pattern, 0, 4}, method, true, 0});
            CHECK_BELOW(1e-4 * 1e-5, tracked.error(gain));
            CHECK_NEAR(offset, tracked.report.offset, 1e-5);
            CHECK_NEAR(clock, tracked.report.clock, 1e-7);
        }
    }
    bench untracked(
        {{{64, 16, nullptr, 0}, 12, MCLAB_PILOTS_BLOCK, 0, 4}, MCLAB_ESTIMATOR_LS, false, 0});
    CHECK(untracked.error(gain) > 1e-4 * 0.5);
}

/// Between two pilots, a share a of the way, the noise has the weights a and 1 - a. Over the d - 1
/// points between pilots d apart, their squares have the mean (2d - 1) / 3d.
LONG_TEST(estimator_by_least_squares_has_the_error_of_the_closed_form)
{
    const gain_of flat = [](double, double) { return cd(0.6, 0.8); };
    const unsigned frames = 100;
    for (const size_t d : {2, 4, 8}) {
        const mclab_ofdm_layout layout{65, 0, nullptr, 0};
        bench comb({{layout, 17, MCLAB_PILOTS_COMB, d, 0}, MCLAB_ESTIMATOR_LS, false, 0});
        bench block({{layout, 17, MCLAB_PILOTS_BLOCK, 0, d}, MCLAB_ESTIMATOR_LS, false, 0});
        for (bench *one : {&comb, &block}) {
            double sum = 0, snr = 0;
            for (unsigned seed = 0; seed < frames; seed++) {
                sum += one->error(flat, 0.01, seed);
                snr += std::pow(10, -one->report.snr_db / 10);
            }
            const double expected = 0.01 * double(2 * d - 1) / double(3 * d);
            const double independent = frames * 16.0 * 61 / double(d);
            CHECK_NEAR(1, sum / frames / expected, 4 * std::sqrt(1.5 / independent));
            CHECK_NEAR(0.01, snr / frames, 0.01 * 4 * std::sqrt(2.0 / (frames * 4 * 15)));
        }
    }
}

TEST(ofdm_receiver_gives_back_the_data_on_any_carriers)
{
    const std::vector<int> active = {9, -3, 1, 2, 3, -2, -1, 10, 11, 12, 4, -4, -14, -13, 13, 14};
    for (const unsigned cancel : {0, 7}) {
        mclab_ofdm_receiver_config config{};
        checked(mclab_qam_init, &config.qam, "16");
        config.estimator = {
            {{30, 3, active.data(), active.size()}, 5, MCLAB_PILOTS_SCATTERED, 2, 2},
            MCLAB_ESTIMATOR_MMSE,
            true,
            0};
        config.cancel = cancel;
        config.rounds = 2;
        const auto receiver = own(mclab_ofdm_receiver_create, mclab_ofdm_receiver_destroy, &config);
        const auto pilots =
            own(mclab_pilots_create, mclab_pilots_destroy, &config.estimator.pilots);
        const auto ofdm =
            own(mclab_ofdm_create, mclab_ofdm_destroy, &config.estimator.pilots.layout);
        std::vector<uint16_t> labels(mclab_ofdm_receiver_data(receiver.get()));
        std::generate(labels.begin(), labels.end(), std::mt19937(1));
        cvector data(labels.size()), points(labels.size()), frame(5 * active.size()), x(5 * 33);
        mclab_qam_map(&config.qam, labels.data(), labels.size(), samples(data.data()));
        mclab_pilots_insert(pilots.get(), samples(data.data()), samples(frame.data()));
        mclab_ofdm_modulate(ofdm.get(), samples(frame.data()), 5, samples(x.data()));
        const auto y = convolve(std::vector<cd>{{0, 30}, 10, -5}, x);
        for (const cvector &in :
             {cvector(x.size(), NAN), cvector(x.size()), cvector(y.begin(), y.end())})
            mclab_ofdm_receiver_process(receiver.get(), samples(in.data()), nullptr,
                                        samples(points.data()), nullptr);
        CHECK_BELOW(0.02, largest_difference(data, points));
    }
}

TEST(ofdm_receiver_makes_no_errors_of_its_own_in_random_links)
{
    std::mt19937 random(3);
    const auto up_to = [&](size_t most) { return size_t(random() % (most + 1)); };
    unsigned made = 0;
    for (unsigned trial = 0; trial < 40; trial++) {
        auto config = plain_link("4", 8 + up_to(90), up_to(8));
        config.layout.n_active = 6 + up_to(config.layout.fft_size - 6);
        config.frame_symbols = 3 + up_to(6);
        config.cfo = 0.02 * double(up_to(2));
        const auto settings = own(mclab_settings_create, mclab_settings_destroy);
        const auto choose = [&](const char *name, const std::vector<const char *> &words) {
            checked(mclab_settings_set_words, settings.get(), name, words[up_to(words.size() - 1)]);
        };
        choose("estimator", {"ideal", "ls", "mmse", "mmse"});
        choose("pilots", {"comb", "block", "scattered"});
        choose("cancel", {"", "ici", "iq", "ici,clipping,iq"});
        for (const char *name : {"pilot_spacing", "pilot_period", "cancel_rounds"}) {
            const auto value = double(2 + up_to(3));
            checked(mclab_settings_set, settings.get(), name, &value, 1);
        }
        mclab_error error{};
        const handle<mclab_link> link(mclab_link_create_with(&config, settings.get(), &error),
                                      mclab_link_destroy);
        if (!link) {
            CHECK(std::string(error.message).find("fill the frame") != std::string::npos);
            continue;
        }
        mclab_link_counts counts{};
        checked(mclab_link_run, link.get(), 30, 0, 2, &counts);
        CHECK_EQUAL(0, counts.errors);
        made++;
    }
    CHECK(made > 30);
}
