#include "convert/readings.h"
#include "kernel_block.h"

#include <gnuradio/mclab/ofdm_receiver.h>

namespace gr::mclab {

namespace {

/// Points into `active`.
mclab_pilot_config to_pilots(int64_t fft_size, int64_t prefix, const active_carriers &active,
                             int64_t symbols, const std::string &pattern, int64_t spacing,
                             int64_t period)
{
    return {to_layout(fft_size, prefix, active), count("symbols", symbols),
            mclab_pilot_pattern(choice("pattern", pattern, {"comb", "block", "scattered"})),
            count("spacing", spacing), count("period", period)};
}

} // namespace

/// What can change while the receiver runs.
struct receiver_choices {
    std::string estimator;
    bool tracking, cancel_ici, cancel_iq, cancel_clipping;
    mclab_amplifier_config amplifier;
};

class pilot_inserter_impl final : public pilot_inserter, public stepped_block {
public:
    explicit pilot_inserter_impl(const mclab_pilot_config &config)
        : gr::block("pilot_inserter", sample_port(), sample_port()),
          d_kernel(own(mclab_pilots_create, mclab_pilots_destroy, &config)),
          d_n_data(mclab_pilots_data(d_kernel.get())),
          d_n_points(mclab_pilots_points(d_kernel.get()))
    {
        set_step(d_n_data, d_n_points);
    }

    size_t data_points() override { return d_n_data; }

private:
    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        for (size_t i = 0; i < n_steps; i++)
            mclab_pilots_insert(d_kernel.get(), samples(in[0]) + i * d_n_data,
                                samples(out[0]) + i * d_n_points);
    }

    const handle<mclab_pilots> d_kernel;
    const size_t d_n_data, d_n_points;
};

class ofdm_receiver_impl final : public ofdm_receiver, public stepped_block {
public:
    ofdm_receiver_impl(const mclab_ofdm_receiver_config &config, receiver_choices choices)
        : gr::block("ofdm_receiver", sample_port(), io_signature::make(1, 2, sizeof(gr_complex))),
          d_config(config), d_choices(std::move(choices))
    {
        auto &layout = d_config.estimator.pilots.layout;
        if (layout.active) {
            d_active.assign(layout.active, layout.active + layout.n_active);
            layout.active = d_active.data();
        }
        d_kernel = make_kernel();
        d_n_samples = d_config.estimator.pilots.n_symbols * (layout.prefix + layout.fft_size);
        d_n_data = mclab_ofdm_receiver_data(d_kernel.get());
        set_step(d_n_samples, d_n_data);
        message_port_register_out(d_report_port);
        live("estimator", d_choices.estimator);
        live("tracking", d_choices.tracking);
        live("cancel_ici", d_choices.cancel_ici);
        live("cancel_iq", d_choices.cancel_iq);
        live("cancel_clipping", d_choices.cancel_clipping);
        live("backoff_db", d_choices.amplifier.backoff_db);
        live("smoothness", d_choices.amplifier.smoothness);
    }

    void set_estimator(const std::string &value) override { set("estimator", value); }
    void set_tracking(bool value) override { set("tracking", value); }
    void set_cancel_ici(bool value) override { set("cancel_ici", value); }
    void set_cancel_iq(bool value) override { set("cancel_iq", value); }
    void set_cancel_clipping(bool value) override { set("cancel_clipping", value); }
    void set_backoff_db(double value) override { set("backoff_db", value); }
    void set_smoothness(double value) override { set("smoothness", value); }

    pmt::pmt_t report_message() override
    {
        const auto guard = lock();
        return reading_of(*mclab_ofdm_receiver_report(d_kernel.get()));
    }

private:
    handle<mclab_ofdm_receiver> make_kernel() const
    {
        mclab_amplifier unused; // a bad value is refused now, not when the canceller is turned on
        checked(mclab_amplifier_init, &unused, &d_choices.amplifier);
        auto config = d_config;
        config.estimator.method =
            mclab_estimator_method(choice("estimator", d_choices.estimator, {"ls", "mmse"}));
        config.estimator.tracking = d_choices.tracking;
        config.cancel = (d_choices.cancel_ici ? MCLAB_CANCEL_ICI : 0) |
                        (d_choices.cancel_iq ? MCLAB_CANCEL_IQ : 0) |
                        (d_choices.cancel_clipping ? MCLAB_CANCEL_CLIPPING : 0);
        config.amplifier = &d_choices.amplifier;
        return own(mclab_ofdm_receiver_create, mclab_ofdm_receiver_destroy, &config);
    }

    void apply_settings() override { d_kernel = make_kernel(); }

    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        const bool is_heard = !pmt::is_null(message_subscribers(d_report_port));
        for (size_t i = 0; i < n_steps; i++) {
            mclab_ofdm_receiver_process(d_kernel.get(), samples(in[0]) + i * d_n_samples, nullptr,
                                        samples(out[0]) + i * d_n_data, nullptr);
            if (out.size() > 1)
                mclab_ofdm_receiver_channel(d_kernel.get(), samples(out[1]) + i * d_n_data);
            if (is_heard)
                message_port_pub(d_report_port,
                                 reading_of(*mclab_ofdm_receiver_report(d_kernel.get())));
        }
    }

    const pmt::pmt_t d_report_port = pmt::mp("report");
    mclab_ofdm_receiver_config d_config;
    receiver_choices d_choices;
    std::vector<int> d_active;
    handle<mclab_ofdm_receiver> d_kernel;
    size_t d_n_samples = 0, d_n_data = 0;
};

pilot_inserter::sptr pilot_inserter::make(int64_t fft_size, int64_t prefix,
                                          const active_carriers &active, int64_t symbols,
                                          const std::string &pattern, int64_t spacing,
                                          int64_t period)
{
    return gnuradio::make_block_sptr<pilot_inserter_impl>(
        to_pilots(fft_size, prefix, active, symbols, pattern, spacing, period));
}

ofdm_receiver::sptr
ofdm_receiver::make(int64_t fft_size, int64_t prefix, const active_carriers &active,
                    int64_t symbols, const std::string &pattern, int64_t spacing, int64_t period,
                    const std::string &estimator, bool tracking, int64_t taps, const qam_name &qam,
                    bool cancel_ici, bool cancel_iq, bool cancel_clipping, const std::string &model,
                    double backoff_db, double smoothness, int64_t oversample, int64_t rounds)
{
    mclab_ofdm_receiver_config config{};
    config.qam = to_qam(qam);
    config.estimator.pilots =
        to_pilots(fft_size, prefix, active, symbols, pattern, spacing, period);
    config.estimator.taps = count("taps", taps);
    config.rounds = within("rounds", rounds, 1, 32);
    config.oversample = within("oversample", oversample, 1, 16);
    const mclab_amplifier_config amplifier{
        to_amplifier_model(model), backoff_db, false, 1, smoothness, false};
    return gnuradio::make_block_sptr<ofdm_receiver_impl>(
        config,
        receiver_choices{estimator, tracking, cancel_ici, cancel_iq, cancel_clipping, amplifier});
}

} // namespace gr::mclab
