// The faults of a radio that keep the number of samples.
#include "convert/common.h"
#include "convert/mask.h"
#include "level_block.h"

#include <mclab/memory_amplifier.h>
#include <mclab/spur.h>

namespace gr::mclab {

class spur_impl final : public spur, public level_block {
public:
    spur_impl(double level_dbc, double frequency_hz, double sample_rate, double signal_power)
        : gr::block("spur", sample_port(), sample_port()),
          level_block("signal_power", signal_power), d_level_dbc(level_dbc),
          d_frequency_hz(frequency_hz), d_sample_rate(sample_rate)
    {
        const auto now = config();
        d_kernel = own(mclab_spur_create, mclab_spur_destroy, &now);
        live("level_dbc", d_level_dbc);
        live("frequency_hz", d_frequency_hz);
        live("sample_rate", d_sample_rate);
    }

    void set_level_dbc(double value) override { set("level_dbc", value); }
    void set_frequency_hz(double value) override { set("frequency_hz", value); }

private:
    mclab_spur_config config() const
    {
        return {d_level_dbc, power(), per_sample(d_frequency_hz, d_sample_rate)};
    }

    void apply_settings() override
    {
        const auto now = config();
        checked(mclab_spur_set, d_kernel.get(), &now);
    }

    void process_samples(const mclab_cf32 *in, size_t n, mclab_cf32 *out) override
    {
        mclab_spur_process(d_kernel.get(), in, n, out);
    }

    double d_level_dbc, d_frequency_hz, d_sample_rate;
    handle<mclab_spur> d_kernel;
};

spur::sptr spur::make(double level_dbc, double frequency_hz, double sample_rate,
                      double signal_power)
{
    return gnuradio::make_block_sptr<spur_impl>(level_dbc, frequency_hz, sample_rate, signal_power);
}

class phase_noise_impl final : public phase_noise, public stepped_block {
public:
    phase_noise_impl(phase_mask mask, double sample_rate, uint64_t seed)
        : gr::block("phase_noise", sample_port(), sample_port()), d_mask(std::move(mask)),
          d_sample_rate(sample_rate)
    {
        const mclab_phase_mask none{nullptr, 0, 1};
        d_kernel = own(mclab_phase_noise_create, mclab_phase_noise_destroy, &none, seed);
        live("mask", d_mask);
        live("sample_rate", d_sample_rate);
        apply_settings();
    }

    void set_mask(const phase_mask &value) override { set("mask", value); }

private:
    void apply_settings() override
    {
        const auto points = to_points(d_mask);
        const mclab_phase_mask mask{points.data(), points.size(), d_sample_rate};
        checked(mclab_phase_noise_set, d_kernel.get(), &mask);
    }

    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        mclab_phase_noise_process(d_kernel.get(), samples(in[0]), n_steps, samples(out[0]));
    }

    phase_mask d_mask;
    double d_sample_rate;
    handle<mclab_phase_noise> d_kernel;
};

phase_noise::sptr phase_noise::make(const phase_mask &mask, double sample_rate, int64_t seed)
{
    return gnuradio::make_block_sptr<phase_noise_impl>(mask, sample_rate,
                                                       count<uint64_t>("seed", seed));
}

class memory_amplifier_impl final : public memory_amplifier, public level_block {
public:
    memory_amplifier_impl(double backoff_db, std::vector<double> orders, std::vector<double> delays,
                          std::vector<gr_complex> coefficients, double input_power)
        : gr::block("memory_amplifier", sample_port(), sample_port()),
          level_block("input_power", input_power), d_backoff_db(backoff_db),
          d_orders(std::move(orders)), d_delays(std::move(delays)),
          d_coefficients(std::move(coefficients))
    {
        const mclab_memory_amplifier_config example{nullptr, 0, 0, 1};
        d_kernel = own(mclab_memory_amplifier_create, mclab_memory_amplifier_destroy, &example);
        live("backoff_db", d_backoff_db);
        live("orders", d_orders);
        live("delays", d_delays);
        live("coefficients", d_coefficients);
        apply_settings();
    }

    void set_backoff_db(double value) override { set("backoff_db", value); }

private:
    void apply_settings() override
    {
        std::vector<mclab_amplifier_term> terms(d_orders.size());
        if (d_delays.size() != terms.size() || d_coefficients.size() != terms.size())
            throw std::invalid_argument("orders, delays and coefficients must be equally long");
        for (size_t i = 0; i < terms.size(); i++)
            terms[i] = {d_orders[i], d_delays[i], d_coefficients[i].real(),
                        d_coefficients[i].imag()};
        const mclab_memory_amplifier_config config{terms.data(), terms.size(), d_backoff_db,
                                                   power()};
        checked(mclab_memory_amplifier_set, d_kernel.get(), &config);
    }

    void process_samples(const mclab_cf32 *in, size_t n, mclab_cf32 *out) override
    {
        mclab_memory_amplifier_process(d_kernel.get(), in, n, out);
    }

    double d_backoff_db;
    std::vector<double> d_orders, d_delays;
    std::vector<gr_complex> d_coefficients;
    handle<mclab_memory_amplifier> d_kernel;
};

memory_amplifier::sptr memory_amplifier::make(double backoff_db, const std::vector<double> &orders,
                                              const std::vector<double> &delays,
                                              const std::vector<gr_complex> &coefficients,
                                              double input_power)
{
    return gnuradio::make_block_sptr<memory_amplifier_impl>(backoff_db, orders, delays,
                                                            coefficients, input_power);
}

} // namespace gr::mclab
