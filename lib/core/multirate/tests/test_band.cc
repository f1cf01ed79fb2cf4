#include "testing/testing.h"

#include <mclab/band_synthesizer.h>
#include <mclab/halfband.h>

namespace {

mclab_band_plan plan_of(size_t n, size_t oversample = 2, mclab_grid grid = MCLAB_GRID_EDGE,
                        mclab_input_kind kind = MCLAB_INPUT_COMPLEX)
{
    return {n, oversample, kind, grid, nullptr, 0, {0, 0, 70, 0.1, nullptr, 0}};
}

auto channelizer(const mclab_band_plan &plan, mclab_engine engine = MCLAB_ENGINE_AUTO,
                 mclab_sample_format format = MCLAB_FORMAT_FLOAT)
{
    return own(mclab_band_channelizer_create, mclab_band_channelizer_destroy, &plan, format,
               engine);
}

/// Interleaved.
template <class Sample>
cvector split(mclab_band_channelizer *kernel, const std::vector<Sample> &x, size_t n = 0)
{
    const auto &shape = *mclab_band_channelizer_shape(kernel);
    n = n ? n : x.size();
    cvector y(n / shape.frame * shape.oversample * shape.outputs);
    mclab_band_channelizer_process_interleaved(kernel, x.data(), n, samples(y.data()));
    return y;
}

/// The largest distance from the definition, for random taps.
double error_of(mclab_band_plan plan, mclab_engine engine, size_t n_taps, size_t frames)
{
    const auto taps = real_part(white_noise(n_taps, 2));
    plan.filter.taps = taps.data();
    plan.filter.n_taps = n_taps;
    const auto kernel = channelizer(plan, engine);
    const auto shape = *mclab_band_channelizer_shape(kernel.get());
    cvector x = white_noise(frames * shape.frame);
    const bool real = plan.kind == MCLAB_INPUT_REAL;
    const cvector y = real ? split(kernel.get(), real_part(x)) : split(kernel.get(), x);
    double largest = 0;
    for (size_t k = 0; k < shape.outputs; k += shape.outputs / 5 + 1) {
        std::vector<cd> mixed(shape.delay - (n_taps - 1) / 2 + shape.frame);
        for (size_t n = 0; n < x.size(); n++)
            mixed.push_back((real ? cd(x[n].real()) : cd(x[n])) *
                            tone(-mclab_band_channelizer_center(kernel.get(), k) * double(n)));
        mixed.resize(mixed.size() + shape.frame);
        const auto expected = convolve(taps, mixed, shape.frame / shape.oversample);
        for (size_t m = 0; m < frames * shape.oversample; m++)
            largest = std::max(
                largest, std::abs(cd(y[m * shape.outputs + k]) - expected[m + shape.oversample]));
    }
    return largest / std::sqrt(double(n_taps));
}

/// Of a tone so many spacings from the centre of channel 0, at two consecutive outputs.
std::pair<double, double> gains_db(const mclab_band_plan &plan, double spacings)
{
    const auto kernel = channelizer(plan, MCLAB_ENGINE_POLYPHASE);
    const auto shape = *mclab_band_channelizer_shape(kernel.get());
    cvector x(2 * shape.delay + 4 * shape.frame);
    for (size_t n = 0; n < x.size(); n++)
        x[n] = cf(tone(double(n) * (mclab_band_channelizer_center(kernel.get(), 0) +
                                    spacings / double(shape.frame))));
    const cvector y = split(kernel.get(), x);
    return std::minmax({decibels(std::abs(y[y.size() - shape.outputs])),
                        decibels(std::abs(y[y.size() - 2 * shape.outputs]))});
}

/// The measured error of the round trip, and the stated one.
std::pair<double, double> round_trip_db(const mclab_band_plan &plan, size_t frames)
{
    const auto analysis = channelizer(plan);
    const auto synthesis =
        own(mclab_band_synthesizer_create, mclab_band_synthesizer_destroy, &plan);
    const auto shape = *mclab_band_synthesizer_shape(synthesis.get());
    const size_t delay = mclab_band_channelizer_shape(analysis.get())->delay + shape.delay;
    frames += 2 * delay / shape.frame;
    const bool real = plan.kind == MCLAB_INPUT_REAL;
    const cvector x = white_noise(frames * shape.frame);
    const cvector y = real ? split(analysis.get(), real_part(x)) : split(analysis.get(), x);
    cvector z(x.size());
    auto *values = reinterpret_cast<float *>(z.data());
    for (size_t done = 0, run = 1; done < frames; done += run, run = 2 * run + 1) {
        std::vector<const mclab_cf32 *> rows;
        for (size_t k = 0; k < shape.outputs; k++)
            rows.push_back(samples(&y[done * shape.oversample * shape.outputs + k]));
        mclab_band_synthesizer_process(synthesis.get(), rows.data(), shape.outputs,
                                       std::min(run, frames - done),
                                       values + done * shape.frame * (real ? 1 : 2));
    }
    double power = 0;
    for (size_t n = 2 * delay; n < x.size(); n++)
        power += real ? 2 * std::pow(values[n] - x[n - delay].real(), 2)
                      : std::norm(z[n] - x[n - delay]);
    return {10 * std::log10(power / double(x.size() - 2 * delay)),
            mclab_band_synthesizer_error_db(synthesis.get())};
}

} // namespace

TEST(band_channels_are_the_mixed_and_filtered_input)
{
    for (const size_t n : {2, 3, 6, 7, 8, 10, 22, 48, 96, 130})
        for (const size_t oversample : {1, 2}) {
            const auto plan = plan_of(n, oversample, mclab_grid((n + oversample) % 3),
                                      n % oversample ? MCLAB_INPUT_REAL : MCLAB_INPUT_COMPLEX);
            CHECK_BELOW(3e-6, error_of(plan, MCLAB_ENGINE_POLYPHASE, 3 * n + n % 3, 21));
        }
    CHECK_BELOW(3e-6, error_of(plan_of(257, 1), MCLAB_ENGINE_AUTO, 600, 5));
    CHECK_BELOW(3e-6, error_of(plan_of(1024), MCLAB_ENGINE_AUTO, 1500, 5));
    CHECK_BELOW(3e-6, error_of(plan_of(12), MCLAB_ENGINE_FFTW, 1, 5));
}

LONG_TEST(band_channels_are_right_for_random_plans)
{
    std::mt19937 random(1);
    for (int trial = 0; trial < 150; trial++) {
        const size_t n = trial ? 2 + random() % (4095 >> random() % 10) : 4096;
        const auto kind = mclab_input_kind(random() % 3);
        const size_t oversample = n % 2 && kind == MCLAB_INPUT_COMPLEX ? 1 : 1 + random() % 2;
        CHECK_BELOW(3e-6, error_of(plan_of(n, oversample, mclab_grid(random() % 3), kind),
                                   MCLAB_ENGINE_AUTO, 1 + random() % (5 * n), 7));
    }
}

TEST(band_grids_have_their_centres)
{
    const auto center = [](const mclab_band_plan &plan, size_t k) {
        return mclab_band_channelizer_center(channelizer(plan).get(), k);
    };
    CHECK_NEAR(-0.45, center(plan_of(10), 0), 1e-15);
    CHECK_NEAR(-0.5, center(plan_of(10, 2, MCLAB_GRID_DC), 0), 1e-15);
    CHECK_NEAR(-0.4, center(plan_of(5), 0), 1e-15);
    CHECK_NEAR(0, center(plan_of(5, 2, MCLAB_GRID_DC), 2), 1e-15);
    CHECK_NEAR(0.4, center(plan_of(5, 2, MCLAB_GRID_GNURADIO), 2), 1e-15);
    CHECK_NEAR(-0.1, center(plan_of(10, 2, MCLAB_GRID_GNURADIO), 9), 1e-15);
    CHECK_NEAR(0.45, center(plan_of(5, 2, MCLAB_GRID_EDGE, MCLAB_INPUT_REAL), 4), 1e-15);
    CHECK(std::isnan(center(plan_of(5), 5)));
}

LONG_TEST(designed_band_filters_keep_their_promises)
{
    std::mt19937 random(2);
    const auto between = [&](double low, double high) {
        return std::uniform_real_distribution(low, high)(random);
    };
    for (int trial = 0; trial < 16; trial++) {
        auto plan = plan_of(2 + random() % (trial % 2 ? 4 : 40));
        const double width = trial < 2 ? 0.8 : between(0.2, 1.4),
                     stop = trial < 2 ? 0.6 : between(width / 2 + 0.2, 2 - width / 2);
        plan.filter = {width,   stop, trial < 2 ? 70 : between(20, 110), between(0.01, 1),
                       nullptr, 0};
        const double nyquist = double(plan.n_channels) / 2;
        double lowest = 0, highest = 0;
        for (int i = 0; i < 8; i++) {
            const auto [low, high] = gains_db(plan, width / 2 * (1 - i * i / 49.0));
            lowest = std::min(lowest, low);
            highest = std::max(highest, high);
            const double away =
                i < 5 ? stop + 0.01 * i * i : between(stop, std::max(stop, nyquist));
            if (away <= nyquist)
                CHECK_BELOW(-plan.filter.attenuation_db, gains_db(plan, away).second);
        }
        CHECK_BELOW(plan.filter.ripple_db, highest - lowest);
    }
}

TEST(band_output_does_not_depend_on_the_split_or_its_form)
{
    const size_t few[] = {6, 1, 3};
    auto selected = plan_of(8, 2, MCLAB_GRID_GNURADIO);
    selected.selected = few;
    selected.n_selected = 3;
    const cvector x = white_noise(5000);
    for (const auto &[plan, engine] : {std::pair(plan_of(10), MCLAB_ENGINE_POLYPHASE),
                                       {plan_of(3), MCLAB_ENGINE_POLYPHASE},
                                       {plan_of(64, 1), MCLAB_ENGINE_POLYPHASE},
                                       {selected, MCLAB_ENGINE_FFTW},
                                       {selected, MCLAB_ENGINE_TREE}}) {
        const auto kernel = channelizer(plan, engine);
        const auto shape = *mclab_band_channelizer_shape(kernel.get());
        const cvector whole = however_split<cf>(
            x,
            [&, plan = plan, engine = engine] {
                return [&, own = channelizer(plan, engine)](const cf *in, size_t n, cf *out) {
                    return shape.outputs * mclab_band_channelizer_process_interleaved(
                                               own.get(), in, n, samples(out));
                };
            },
            [&](size_t n) {
                return (n + shape.frame - 1) / shape.frame * shape.oversample * shape.outputs;
            });
        std::vector<cvector> streams(shape.outputs, cvector(whole.size() / shape.outputs));
        std::vector<mclab_cf32 *> ports(shape.outputs);
        for (size_t k = 0; k < shape.outputs; k++)
            ports[k] = samples(streams[k].data());
        mclab_band_channelizer_process(kernel.get(), x.data(), x.size(), ports.data());
        for (size_t i = 0; i < whole.size(); i++)
            CHECK(whole[i] == streams[i % shape.outputs][i / shape.outputs]);
    }
}

TEST(every_engine_shows_a_tone_at_its_time_and_phase)
{
    for (const auto &[n, engine] : {std::pair(8, MCLAB_ENGINE_TREE),
                                    {8, MCLAB_ENGINE_POLYPHASE},
                                    {7, MCLAB_ENGINE_POLYPHASE}})
        for (const auto grid : {MCLAB_GRID_EDGE, MCLAB_GRID_GNURADIO}) {
            const auto kernel = channelizer(plan_of(n, 2, grid), engine);
            const double offset = 0.3 / n,
                         delay = double(mclab_band_channelizer_shape(kernel.get())->delay);
            cvector x(size_t(20) * n);
            for (size_t i = 0; i < x.size(); i++)
                x[i] =
                    cf(tone((mclab_band_channelizer_center(kernel.get(), 5) + offset) * double(i)));
            const cvector y = split(kernel.get(), x);
            for (const int m : {38, 39})
                CHECK_BELOW(2e-3,
                            std::abs(cd(y[m * n + 5]) - tone(offset * (m * n / 2.0 - delay))));
        }
}

TEST(a_band_channelizer_continues_another)
{
    auto other = plan_of(10);
    other.filter.attenuation_db = 100;
    const cvector x = white_noise(400);
    const auto before = channelizer(other), after = channelizer(plan_of(10));
    split(before.get(), x, 213);
    mclab_band_channelizer_continue(after.get(), before.get());
    cvector y(380);
    CHECK_EQUAL(38, mclab_band_channelizer_process_interleaved(after.get(), &x[213], 187,
                                                               samples(y.data())));
    const cvector whole = split(channelizer(plan_of(10)).get(), x);
    CHECK(y == cvector(whole.end() - 380, whole.end()));
}

template <class Integer>
static void check_integers(mclab_sample_format format, float full_scale)
{
    std::mt19937 random(3);
    std::vector<Integer> codes(5000);
    std::vector<float> values;
    values.reserve(codes.size());
    for (auto &code : codes)
        values.push_back(float(code = Integer(random())) / full_scale);
    for (const auto kind : {MCLAB_INPUT_COMPLEX, MCLAB_INPUT_REAL}) {
        const auto plan = plan_of(8, 2, MCLAB_GRID_EDGE, kind);
        for (const auto engine : {MCLAB_ENGINE_POLYPHASE, MCLAB_ENGINE_TREE})
            CHECK(split(channelizer(plan, engine, format).get(), codes, 2500) ==
                  split(channelizer(plan, engine).get(), values, 2500));
        const mclab_halfband_config config{
            4, kind == MCLAB_INPUT_REAL, 0.8, {nullptr, 0, 70, {}, 0}};
        const auto decimated = [&](mclab_sample_format as, const void *in) {
            cvector y(625);
            const auto kernel = own(mclab_halfband_create_cascade, mclab_halfband_destroy, &config);
            CHECK_EQUAL(625, mclab_halfband_process_format(kernel.get(), as, in, 2500, y.data()));
            return y;
        };
        CHECK(decimated(format, codes.data()) == decimated(MCLAB_FORMAT_FLOAT, values.data()));
    }
}

TEST(integer_input_gives_what_its_floats_give)
{
    check_integers<int16_t>(MCLAB_FORMAT_INT16, 32768);
    check_integers<int8_t>(MCLAB_FORMAT_INT8, 128);
}

TEST(the_synthesizer_gives_the_band_back)
{
    auto clean = plan_of(10), given = plan_of(6, 2, MCLAB_GRID_DC);
    clean.filter = {0.8, 0.6, 70, 0.1, nullptr, 0};
    const float triangle[] = {1, 2, 3, 4, 3, 2, 1};
    given.filter.taps = triangle;
    given.filter.n_taps = 7;
    for (const auto &plan : {plan_of(2), plan_of(7), plan_of(16, 2, MCLAB_GRID_GNURADIO), clean,
                             given, plan_of(5, 2, MCLAB_GRID_EDGE, MCLAB_INPUT_REAL)}) {
        const auto [measured, stated] = round_trip_db(plan, 100);
        CHECK_BELOW(-80, stated);
        CHECK_BELOW(stated + 1.5, measured); // four deviations for 200 samples
    }
}

LONG_TEST(the_synthesizer_states_its_error_for_random_plans)
{
    std::mt19937 random(4);
    for (int trial = 0; trial < 24; trial++) {
        auto plan = plan_of(2 + random() % (trial ? 60 : 4095), trial % 4 == 3 ? 1 : 2,
                            mclab_grid(random() % 3));
        if (trial % 2)
            plan.filter = {0.8, 0.6, 0, 0.1, nullptr, 0};
        plan.filter.attenuation_db = 20 + double(random() % 100);
        const auto [measured, stated] = round_trip_db(plan, 20000 / plan.n_channels + 1);
        CHECK_BELOW(plan.oversample == 2 ? -80 : -5, stated);
        CHECK_BELOW(stated + 0.5,
                    measured); // an error confined to a tenth of the band: 5 deviations
        CHECK(stated < -95 || measured > stated - 0.5);
    }
}

TEST(bad_band_plans_are_refused)
{
    for (const size_t n : {0, 1, 4097})
        CHECK_REFUSED("channels must be from 2 to 4096", channelizer(plan_of(n)));
    CHECK_REFUSED("oversample", channelizer(plan_of(8, 3)));
    CHECK_REFUSED("power of two", channelizer(plan_of(10), MCLAB_ENGINE_TREE));
    CHECK_REFUSED("prime factors", channelizer(plan_of(257), MCLAB_ENGINE_POLYPHASE));
    auto plan = plan_of(9);
    plan.filter.stopband = 1.6;
    CHECK_REFUSED("stopband must be from 0.51 to 1.5", channelizer(plan));
    plan.filter.stopband = 0.51;
    CHECK_REFUSED("move passband and stopband apart", channelizer(plan));
    const float taps[] = {1, NAN};
    plan.filter = {0, 0, 0, 0, taps, 2};
    CHECK_REFUSED("even number of channels", channelizer(plan));
    plan.oversample = 1;
    CHECK_REFUSED("finite", channelizer(plan));
    const size_t twice[] = {2, 2};
    plan.selected = twice;
    plan.n_selected = 2;
    CHECK_REFUSED("selected twice", channelizer(plan));
}
