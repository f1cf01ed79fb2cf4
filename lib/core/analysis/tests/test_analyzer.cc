#include "testing/testing.h"

#include <mclab/analyzer.h>

namespace {

const mclab_frame_format wifi{MCLAB_FRAME_WIFI, 0, 0, 0, nullptr, nullptr, 0, 0, 24, 300};

auto make_analyzer(const mclab_frame_format &format, size_t depth = 1 << 13)
{
    return own(mclab_analyzer_create, mclab_analyzer_destroy, &format, depth);
}

/// With a power of 52/64, which puts 1 on each carrier of 802.11. A payload starts with `lead`.
cvector frames_of(const mclab_frame_format &format, size_t count, std::vector<uint8_t> lead = {})
{
    const auto transmitter =
        own(mclab_burst_transmitter_create, mclab_burst_transmitter_destroy, &format);
    checked(mclab_burst_transmitter_set_level, transmitter.get(), std::sqrt(52.0 / 64), 100);
    lead.resize(lead.empty() ? 0 : 100);
    cvector x(100);
    for (size_t n, frame = 0; frame < count; frame++) {
        const auto *sent = reinterpret_cast<const cf *>(
            checked(mclab_burst_transmitter_frame, transmitter.get(),
                    lead.empty() ? nullptr : lead.data(), lead.size(), &n));
        x.insert(x.end(), sent, sent + n);
        x.resize(x.size() + 100);
    }
    return x;
}

cvector received(cvector x, double cfo, double noise_db, unsigned seed = 1)
{
    const cvector noise = white_noise(x.size(), seed);
    for (size_t n = 0; n < x.size(); n++)
        x[n] = x[n] * cf(tone(cfo * double(n))) + noise[n] * float(std::pow(10, noise_db / 20));
    return x;
}

void add_image(cvector &x, cf image)
{
    for (auto &sample : x)
        sample += image * std::conj(sample);
}

const mclab_diagnosis &diagnose(const handle<mclab_analyzer> &analyzer, const cvector &x,
                                size_t piece = SIZE_MAX)
{
    for (size_t done = 0; done < x.size(); done += std::min(piece, x.size()))
        mclab_analyzer_process(analyzer.get(), samples(x.data() + done),
                               std::min(piece, x.size() - done));
    mclab_analyzer_interrupt(analyzer.get(), 0);
    const mclab_diagnosis *found = mclab_analyzer_diagnose(analyzer.get(), 0);
    CHECK(found);
    return *found;
}

double level(const mclab_diagnosis &found, mclab_cause cause)
{
    return 10 * std::log10(found.causes[cause].power);
}

/// Frames of one known symbol and 12 of QPSK, on 20 of 30 carriers and without pilots.
struct small_signal {
    static constexpr size_t size = 30, prefix = 6;
    std::vector<int> carriers;
    cvector known = cvector(size), points = {{1, 1}, {1, -1}, {-1, 1}, {-1, -1}};
    mclab_constellation payload{samples(points.data()), points.size()};
    mclab_ofdm_signal description{};
    std::mt19937 generator{3};

    small_signal()
    {
        for (int k = -8; k <= 12; k++)
            if (k)
                carriers.push_back(k);
        known = random_row();
        description = {size,
                       prefix,
                       carriers.data(),
                       nullptr,
                       carriers.size(),
                       0,
                       nullptr,
                       0,
                       samples(known.data()),
                       1,
                       0,
                       {},
                       &payload,
                       1,
                       0};
    }

    cvector random_row()
    {
        cvector row(size);
        for (const int k : carriers)
            row[size_t(k + int(size)) % size] = points[generator() % 4];
        return row;
    }

    cvector frames(size_t count)
    {
        cvector x;
        for (size_t symbol = 0; symbol < 13 * count; symbol++) {
            x.resize(x.size() + (symbol % 13 ? 0 : 90));
            const auto backwards = dft((symbol % 13 ? random_row() : known).data(), size);
            for (size_t n = 0; n < size + prefix; n++)
                x.emplace_back(backwards[(2 * size + prefix - n) % size]);
        }
        return x;
    }

    auto analyzer() const
    {
        return own(mclab_analyzer_create_described, mclab_analyzer_destroy, &description, 1 << 12);
    }
};

} // namespace

TEST(analyzer_finds_each_linear_fault_at_its_closed_form)
{
    cvector x = frames_of(wifi, 4);
    add_image(x, {0.02F, 0});
    for (size_t n = x.size(); n-- > 32;)
        x[n] += 0.04F * x[n - 32] + 0.02F * cf(tone(0.1234 * double(n)));
    x = received(x, 0.004, -36);
    add_image(x, {0, 0.03F});
    for (size_t n = 0; n < x.size(); n++)
        x[n] *= n % 2 ? 0.98F : 1.02F;
    const auto analyzer = make_analyzer(wifi);
    const auto &found = diagnose(analyzer, x);

    // The lanes shift the band by half the FFT, which keeps 40 of 52 carriers in it. The echo
    // spoils its excess over the prefix twice: by what it adds, and by what it lacks.
    const double spoilt = (16.0 - double(found.window)) / 64;
    const std::pair<mclab_cause, double> truths[] = {
        {MCLAB_CAUSE_NOISE, -36},
        {MCLAB_CAUSE_TX_IQ, decibels(0.02)},
        {MCLAB_CAUSE_RX_IQ, decibels(0.03)},
        {MCLAB_CAUSE_SPUR, decibels(0.02 * std::sqrt(64.0 / 52))},
        {MCLAB_CAUSE_INTERLEAVING, decibels(0.02 * std::sqrt(40.0 / 52))},
        {MCLAB_CAUSE_ISI, decibels(0.04 * std::sqrt(2 * spoilt - spoilt * spoilt))}};
    for (const auto &[cause, truth] : truths)
        CHECK_NEAR(truth, level(found, cause), 0.5);
    for (const auto cause :
         {MCLAB_CAUSE_PHASE_NOISE, MCLAB_CAUSE_COMPRESSION, MCLAB_CAUSE_UNEXPLAINED})
        CHECK_EQUAL(0, found.causes[cause].power);
    CHECK_NEAR(decibels(1.02 / 0.98), found.tx_iq.gain_db, 0.02);
    CHECK_NEAR(-2 * std::atan(0.03) * 180 / M_PI, found.rx_iq.phase_deg, 0.1);
    CHECK_NEAR(0.1274, found.tone_frequencies[0], 1e-5);
    CHECK_EQUAL(32, found.echo_delays[0]);
    CHECK_EQUAL(2, found.adc.lanes);
    CHECK_NEAR(0.02, found.adc.q.gain[0], 0.002);
    CHECK_NEAR(0.004, found.cfo, 1e-6);
}

TEST(analyzer_keeps_an_even_sample_however_the_stream_is_split)
{
    const cvector x = received(frames_of(wifi, 16), -0.002, -30);
    const auto first = make_analyzer(wifi, 1 << 13), second = make_analyzer(wifi, 1 << 13);
    const auto &whole = diagnose(first, x), &split = diagnose(second, x, 77);
    CHECK_EQUAL(whole.evm, split.evm);
    CHECK_EQUAL(16, whole.frames);
    CHECK_EQUAL(4, whole.n_fitted); // of 29 symbols each, in room for 128
    for (size_t i = 0; i < whole.n_fitted; i++) {
        const double next =
            i + 1 < whole.n_fitted ? double(whole.fitted[i + 1].start) : double(x.size());
        CHECK_BELOW(0.55, (next - double(whole.fitted[i].start)) / double(x.size()));
    }
    CHECK_NEAR(-30, level(whole, MCLAB_CAUSE_NOISE), 0.25);
}

TEST(analyzer_reads_a_described_signal_up_to_the_streams_end)
{
    small_signal signal;
    cvector x = received(signal.frames(6), 0.05, -25);
    add_image(x, {0.05F, 0});
    const auto first = signal.analyzer(), second = signal.analyzer();
    const auto &found = diagnose(first, x);
    CHECK_EQUAL(found.evm, diagnose(second, x, 13).evm);
    CHECK_EQUAL(6 * 13, found.n_symbols);
    CHECK_NEAR(-28, level(found, MCLAB_CAUSE_NOISE), 0.5);
    CHECK_NEAR(decibels(1.05 / 0.95), found.rx_iq.gain_db, 0.08);
}

TEST(analyzer_survives_samples_that_are_not_numbers)
{
    small_signal signal;
    for (const float bad : {NAN, INFINITY, 3e38F}) {
        for (const bool described : {false, true}) {
            cvector x = received(described ? signal.frames(4) : frames_of(wifi, 2), 0, -30);
            x[x.size() / 5] = bad;
            const auto analyzer = described ? signal.analyzer() : make_analyzer(wifi);
            CHECK_NEAR(described ? -33 : -30, 10 * std::log10(diagnose(analyzer, x).evm), 1);
        }
    }
}

TEST(analyzer_refuses_what_it_cannot_take)
{
    CHECK_REFUSED("depth", make_analyzer(wifi, 100));
    CHECK(!mclab_analyzer_diagnose(make_analyzer(wifi).get(), 0));
    small_signal signal;
    signal.carriers[3] = signal.carriers[2];
    CHECK_REFUSED("carrier -6 is listed twice", signal.analyzer());
    signal.carriers[3] = 30;
    CHECK_REFUSED("a carrier", signal.analyzer());
    signal.carriers[3] = -5;
    signal.points[1] = signal.points[0];
    CHECK_REFUSED("distinct", signal.analyzer());
}

LONG_TEST(analyzer_tells_senders_apart_by_address_and_by_offset)
{
    const auto from = [](uint8_t last) {
        std::vector<uint8_t> lead(16);
        lead[15] = last;
        return lead;
    };
    const auto analyzer = make_analyzer(wifi, 1 << 15);
    const auto feed = [&](const cvector &x) {
        mclab_analyzer_process(analyzer.get(), samples(x.data()), x.size());
    };
    for (unsigned turn = 0; turn < 30; turn++) {
        feed(received(frames_of(wifi, 2, from(1)), 0.001, -30, turn));
        if (turn % 2)
            feed(received(frames_of(wifi, 2, from(2)), 0.001, -24, turn));
        if (turn % 10 == 5)
            feed(received(frames_of(wifi, 1), -0.003, -36, turn));
    }
    CHECK_EQUAL(3, mclab_analyzer_senders(analyzer.get()));
    const std::tuple<uint64_t, double> truths[] = {{60, -30}, {30, -24}, {3, -36}};
    for (size_t rank = 0; rank < 3; rank++) {
        const mclab_diagnosis *found = mclab_analyzer_diagnose(analyzer.get(), rank);
        CHECK_EQUAL(std::get<0>(truths[rank]), found->frames);
        CHECK_NEAR(std::get<1>(truths[rank]), level(*found, MCLAB_CAUSE_NOISE), 0.3);
        CHECK(rank == 2 ? found->n_fitted == 3 : found->address[5] == rank + 1);
    }
    mclab_analyzer_forget(analyzer.get());
    CHECK_EQUAL(0, mclab_analyzer_senders(analyzer.get()));
}

LONG_TEST(analyzer_uncertainty_is_the_scatter_of_its_levels)
{
    const size_t n_trials = 40;
    double squares[2] = {0, 0};
    for (unsigned trial = 0; trial < n_trials; trial++) {
        cvector x = frames_of(wifi, 2);
        const cvector steps = white_noise(x.size(), 1000 + trial);
        double phase = 0;
        for (size_t n = 0; n < x.size(); n++)
            x[n] *= cf(std::polar(1.0, phase += 0.01 * M_SQRT2 * steps[n].real()));
        const auto analyzer = make_analyzer(wifi);
        const auto signal = received(x, 0.002, -30, trial);
        const auto &found = diagnose(analyzer, signal);
        // Steps of variance v spread v N / 6 among the carriers, and 92% of it on active ones.
        const double truths[] = {1e-3, 0.92 * 1e-4 * 64 / 6};
        for (const auto cause : {MCLAB_CAUSE_NOISE, MCLAB_CAUSE_PHASE_NOISE})
            squares[cause] += std::pow(
                (found.causes[cause].power - truths[cause]) / found.causes[cause].deviation, 2);
    }
    for (const double sum : squares) // 40 trials give an rms to 11%
        CHECK_NEAR(1, std::sqrt(sum / n_trials), 0.4);
}
