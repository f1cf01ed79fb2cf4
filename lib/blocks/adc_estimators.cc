#include "estimator_block.h"

#include <gnuradio/mclab/adc_estimators.h>
#include <mclab/adc_blind.h>
#include <mclab/adc_joint.h>
#include <mclab/adc_tone.h>

namespace gr::mclab {

std::vector<gr_complex> training_symbol(int64_t carriers)
{
    std::vector<gr_complex> symbol(within("carriers", carriers, 1, MCLAB_OFDM_MAX_SIZE));
    mclab_training_symbol(symbol.size(), samples(symbol.data()));
    return symbol;
}

class adc_joint_estimator_impl final : public adc_joint_estimator, public estimator_block {
public:
    adc_joint_estimator_impl(handle<mclab_adc_joint> kernel, const mclab_adc_joint_config &config,
                             size_t symbol_length, size_t data_symbols)
        : gr::block("adc_joint_estimator", sample_port(), optional_output(false)),
          estimator_block(config.lanes, config.n_symbols * symbol_length,
                          (config.n_symbols + data_symbols) * symbol_length),
          d_kernel(std::move(kernel)), d_fft_size(config.layout.fft_size),
          d_training(config.n_symbols * symbol_length)
    {
    }

private:
    void take(const void *in, size_t n, size_t place) override
    {
        std::copy_n(samples(in), n, &d_training[place]);
    }

    void estimate(uint64_t position) override
    {
        mclab_adc_joint_result found;
        if (!mclab_adc_joint_estimate(d_kernel.get(), d_training.data(), position, &found))
            return hold("there is no signal");
        if (found.residual >= 1)
            return hold("the training symbols are missing, or below the noise");
        publish(found.adc,
                {{"channel", pmt::init_c32vector(
                                 d_fft_size, reinterpret_cast<const gr_complex *>(found.channel))},
                 {"residual", pmt::from_double(found.residual)},
                 {"iterations", pmt::from_long(long(found.iterations))}});
    }

    const handle<mclab_adc_joint> d_kernel;
    const size_t d_fft_size;
    std::vector<mclab_cf32> d_training;
};

adc_joint_estimator::sptr adc_joint_estimator::make(int64_t lanes, int64_t fft_size, int64_t prefix,
                                                    const active_carriers &active,
                                                    int64_t training_symbols, int64_t data_symbols,
                                                    int64_t iterations, double tolerance,
                                                    double memory,
                                                    const std::vector<gr_complex> &training)
{
    const mclab_adc_joint_config config{count("lanes", lanes),
                                        to_layout(fft_size, prefix, active),
                                        training.empty() ? nullptr : samples(training.data()),
                                        count("training_symbols", training_symbols),
                                        0,
                                        count("iterations", iterations),
                                        tolerance,
                                        memory};
    if (!training.empty() && training.size() != carriers_in(config.layout))
        throw std::invalid_argument("training must have one value for each active carrier");
    const auto kernel = own(mclab_adc_joint_create, mclab_adc_joint_destroy, &config);
    return gnuradio::make_block_sptr<adc_joint_estimator_impl>(
        kernel, config, prefix + fft_size, within("data_symbols", data_symbols, 0, 1000000000));
}

class adc_blind_estimator_impl final : public adc_blind_estimator, public estimator_block {
public:
    adc_blind_estimator_impl(handle<mclab_adc_blind> kernel, size_t lanes, bool real,
                             size_t interval)
        : gr::block("adc_blind_estimator", sample_port(real), optional_output(real)),
          estimator_block(lanes, interval, interval), d_kernel(std::move(kernel))
    {
    }

private:
    void take(const void *in, size_t n, size_t /*place*/) override
    {
        mclab_adc_blind_process(d_kernel.get(), in, n);
    }

    void estimate(uint64_t /*position*/) override
    {
        mclab_adc_blind_result found;
        mclab_adc_blind_update(d_kernel.get(), &found);
        if (found.status == MCLAB_BLIND_GOOD)
            publish(found.adc, {{"standard_error", pmt::from_double(found.standard_error)}});
        else
            hold(mclab_blind_status_text(found.status));
    }

    const handle<mclab_adc_blind> d_kernel;
};

adc_blind_estimator::sptr adc_blind_estimator::make(int64_t lanes, bool real, int64_t interval,
                                                    double memory)
{
    const auto kernel =
        own(mclab_adc_blind_create, mclab_adc_blind_destroy, count("lanes", lanes), real, memory);
    return gnuradio::make_block_sptr<adc_blind_estimator_impl>(
        kernel, lanes, real, within("interval", interval, 1, INT64_MAX));
}

class adc_tone_estimator_impl final : public adc_tone_estimator, public estimator_block {
public:
    adc_tone_estimator_impl(handle<mclab_adc_tone> kernel, size_t lanes, size_t length)
        : gr::block("adc_tone_estimator", sample_port(true), optional_output(true)),
          estimator_block(lanes, length, length), d_kernel(std::move(kernel)), d_record(length)
    {
    }

private:
    void take(const void *in, size_t n, size_t place) override
    {
        std::copy_n(static_cast<const float *>(in), n, &d_record[place]);
    }

    void estimate(uint64_t /*position*/) override
    {
        mclab_tone_quality quality;
        mclab_tone_estimate found;
        mclab_error error;
        if (!mclab_adc_tone_measure(d_kernel.get(), d_record.data(), &quality, &found, &error))
            return hold(error.message);
        auto total = d_total;
        mclab_tone_estimate_add(&total, &found);
        const mclab_adc adc{total.lanes, total.value, total.value};
        if (!mclab_adc_check(&adc, &error))
            return hold(error.message);
        d_total = total;
        publish(adc, {{"frequency", pmt::from_double(quality.frequency)},
                      {"sinad_db", pmt::from_double(quality.sinad_db)},
                      {"enob", pmt::from_double(quality.enob)},
                      {"sfdr_db", pmt::from_double(quality.sfdr_db)},
                      {"worst_spur_dbc", pmt::from_double(quality.worst_spur_dbc)},
                      {"clipped", pmt::from_double(quality.clipped)}});
    }

    const handle<mclab_adc_tone> d_kernel;
    std::vector<float> d_record;
    mclab_tone_estimate d_total{};
};

adc_tone_estimator::sptr adc_tone_estimator::make(int64_t lanes, int64_t record_length,
                                                  int64_t zone)
{
    const size_t n_lanes = within("lanes", lanes, 1, MCLAB_ADC_MAX_LANES);
    const size_t length = (count("record_length", record_length) + n_lanes - 1) / n_lanes * n_lanes;
    const auto kernel = own(mclab_adc_tone_create, mclab_adc_tone_destroy, n_lanes, length,
                            count<unsigned>("zone", zone));
    return gnuradio::make_block_sptr<adc_tone_estimator_impl>(kernel, n_lanes, length);
}

} // namespace gr::mclab
