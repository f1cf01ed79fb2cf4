// The blocks that end in a sampling clock, and so change the number of samples.
#include "convert/common.h"
#include "convert/mask.h"
#include "level_block.h"

#include <mclab/front_end.h>
#include <mclab/sampling_clock.h>

namespace gr::mclab {

/// Gives a block a sampling clock at its output.
template <class Base>
class clocked : public Base {
public:
    void forecast(int, gr_vector_int &ninput_items_required) override
    {
        const auto guard = this->lock();
        ninput_items_required[0] = mclab_sampling_clock_needs(d_clock.get(), 1) > 0;
    }

    int general_work(int noutput_items, gr_vector_int &ninput_items,
                     gr_vector_const_void_star &input_items,
                     gr_vector_void_star &output_items) override
    {
        const auto guard = this->lock();
        auto *clock = d_clock.get();
        size_t n = this->until_next_change(ninput_items[0], 1, lag());
        n = std::min(n, mclab_sampling_clock_needs(clock, noutput_items));
        const double now = mclab_sampling_clock_time(clock), ratio = 1 + d_ppm / 1e6;
        this->move_tags(n, 1, [&](uint64_t offset) {
            const double ahead = std::round((double(offset) - now) * ratio);
            return this->nitems_written(0) + uint64_t(std::max(ahead, 0.0));
        });
        const auto *in = before_clock(input_items, n);
        const size_t made =
            mclab_sampling_clock_process(clock, in, &n, samples(output_items[0]), noutput_items);
        this->consume_each(int(n));
        return int(made);
    }

protected:
    template <class... Arguments>
    clocked(double ppm, double timing, Arguments... arguments)
        : Base(arguments...), d_ppm(ppm), d_timing(timing),
          d_clock(own(mclab_sampling_clock_create, mclab_sampling_clock_destroy, ppm, timing))
    {
        this->live("clock_ppm", d_ppm);
        this->set_fixed_rate(false);
        this->set_tag_propagation_policy(gr::block::TPP_CUSTOM);
    }

    void set_clock() { checked(mclab_sampling_clock_set, d_clock.get(), d_ppm, d_timing); }

    /// The next n inputs, as the clock gets them.
    virtual const mclab_cf32 *before_clock(gr_vector_const_void_star &in, size_t n) = 0;

    /// The outputs that still come before a change shows.
    virtual size_t lag() { return 0; }

    double d_ppm, d_timing;
    const handle<mclab_sampling_clock> d_clock;
};

class sampling_clock_impl final : public sampling_clock, public clocked<kernel_block> {
public:
    sampling_clock_impl(double ppm, double timing)
        : gr::block("sampling_clock", sample_port(), sample_port()), clocked(ppm, timing)
    {
        live("timing", d_timing);
    }

    void set_clock_ppm(double value) override { set("clock_ppm", value); }
    void set_timing(double value) override { set("timing", value); }

private:
    void apply_settings() override { set_clock(); }

    const mclab_cf32 *before_clock(gr_vector_const_void_star &in, size_t) override
    {
        return samples(in[0]);
    }
};

sampling_clock::sptr sampling_clock::make(double clock_ppm, double timing)
{
    return gnuradio::make_block_sptr<sampling_clock_impl>(clock_ppm, timing);
}

class front_end_impl final : public front_end, public clocked<level_block> {
public:
    front_end_impl(const mclab_front_end_config &config, phase_mask mask, double ppm, uint64_t seed)
        : gr::block("front_end", sample_port(), sample_port()),
          clocked(ppm, 0, "input_power", config.power), d_config(config), d_mask(std::move(mask))
    {
        d_kernel = own(mclab_front_end_create, mclab_front_end_destroy, present_config(), seed);
        live("sample_rate", d_config.sample_rate);
        live("tx_iq_gain_db", d_config.tx_iq_gain_db);
        live("tx_iq_phase_deg", d_config.tx_iq_phase_deg);
        live("leakage_dbc", d_config.leakage_dbc);
        live("ibo_db", d_config.ibo_db);
        live("tone_dbc", d_config.tone_dbc);
        live("tone_hz", d_config.tone_hz);
        live("cfo_hz", d_config.cfo_hz);
        live("mask", d_mask);
        live("snr_db", d_config.snr_db);
        live("iq_gain_db", d_config.iq_gain_db);
        live("iq_phase_deg", d_config.iq_phase_deg);
        live("dc_dbc", d_config.dc_dbc);
    }

private:
    const mclab_front_end_config *present_config()
    {
        d_points = to_points(d_mask);
        d_config.mask = d_points.data();
        d_config.n_mask = d_points.size();
        d_config.power = power();
        return &d_config;
    }

    void apply_settings() override
    {
        if (!(std::abs(d_ppm) <= MCLAB_CLOCK_MAX_PPM))
            set_clock(); // refuses it, before anything else has changed
        checked(mclab_front_end_set, d_kernel.get(), present_config());
        set_clock();
    }

    const mclab_cf32 *before_clock(gr_vector_const_void_star &in, size_t n) override
    {
        d_impaired.resize(std::max(d_impaired.size(), n));
        gr_vector_void_star out{d_impaired.data()};
        process(in, n, out);
        return d_impaired.data();
    }

    size_t lag() override
    {
        const double waiting = double(nitems_read(0)) - mclab_sampling_clock_time(d_clock.get());
        return size_t(std::max(std::round(waiting * (1 + d_ppm / 1e6)), 0.0));
    }

    void process_samples(const mclab_cf32 *in, size_t n, mclab_cf32 *out) override
    {
        mclab_front_end_process(d_kernel.get(), in, n, out);
    }

    mclab_front_end_config d_config;
    phase_mask d_mask;
    std::vector<mclab_mask_point> d_points;
    std::vector<mclab_cf32> d_impaired;
    handle<mclab_front_end> d_kernel;
};

front_end::sptr front_end::make(double sample_rate, double input_power, double tx_iq_gain_db,
                                double tx_iq_phase_deg, double leakage_dbc, double ibo_db,
                                double tone_dbc, double tone_hz, double cfo_hz,
                                const phase_mask &mask, double snr_db, double iq_gain_db,
                                double iq_phase_deg, double dc_dbc, double clock_ppm, int64_t seed)
{
    const mclab_front_end_config config{
        sample_rate, input_power, tx_iq_gain_db, tx_iq_phase_deg, leakage_dbc,
        ibo_db,      tone_dbc,    tone_hz,       cfo_hz,          nullptr,
        0,           snr_db,      iq_gain_db,    iq_phase_deg,    dc_dbc};
    return gnuradio::make_block_sptr<front_end_impl>(config, mask, clock_ppm,
                                                     count<uint64_t>("seed", seed));
}

} // namespace gr::mclab
