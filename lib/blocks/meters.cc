#include "meter_block.h"

#include <utility>

namespace gr::mclab {

class evm_meter_impl final : public evm_meter, public meter_block {
public:
    evm_meter_impl(handle<mclab_evm_meter> kernel, size_t carriers, bool has_reference,
                   size_t interval)
        : gr::block("evm_meter", ports(sizeof(gr_complex), has_reference ? 2 : 1),
                    meter_outputs(carriers)),
          meter_block(interval, "evm_db", "by_carrier_db"), d_kernel(std::move(kernel)),
          d_carriers(carriers)
    {
    }

private:
    void take(const mclab_cf32 *first, const mclab_cf32 *second, size_t n,
              size_t /*place*/) override
    {
        mclab_evm_meter_process(d_kernel.get(), first, second, n);
    }

    pmt::pmt_t read() override { return reading_of(*d_kernel, d_carriers); }

    pmt::pmt_t finish() override
    {
        auto reading = read();
        if (!pmt::to_bool(entry_of(reading, "trusted")) && !std::exchange(d_has_warned, true))
            warn("many points lie near a boundary, so the true EVM is higher: check the "
                 "constellation and the level, or connect a reference");
        mclab_evm_meter_reset(d_kernel.get());
        return reading;
    }

    const handle<mclab_evm_meter> d_kernel;
    const size_t d_carriers;
    bool d_has_warned = false;
};

class papr_meter_impl final : public papr_meter, public meter_block {
public:
    papr_meter_impl(handle<mclab_papr_meter> kernel, size_t interval)
        : gr::block("papr_meter", sample_port(), meter_outputs(usual_papr_levels().size())),
          meter_block(interval, "papr_db", "ccdf"), d_kernel(std::move(kernel))
    {
    }

private:
    void take(const mclab_cf32 *first, const mclab_cf32 * /*second*/, size_t n,
              size_t /*place*/) override
    {
        mclab_papr_meter_process(d_kernel.get(), first, n);
    }

    pmt::pmt_t read() override { return reading_of(*d_kernel, usual_papr_levels()); }

    pmt::pmt_t finish() override
    {
        auto reading = read();
        mclab_papr_meter_reset(d_kernel.get());
        return reading;
    }

    const handle<mclab_papr_meter> d_kernel;
};

class acp_meter_impl final : public acp_meter, public meter_block {
public:
    acp_meter_impl(handle<mclab_acp_meter> kernel, size_t fft_size, size_t interval)
        : gr::block("acp_meter", sample_port(), meter_outputs(fft_size)),
          meter_block(interval, "acp_db", "spectrum_db"), d_kernel(std::move(kernel)),
          d_fft_size(fft_size)
    {
    }

private:
    void take(const mclab_cf32 *first, const mclab_cf32 * /*second*/, size_t n,
              size_t /*place*/) override
    {
        mclab_acp_meter_process(d_kernel.get(), first, n);
    }

    pmt::pmt_t read() override { return reading_of(*d_kernel, d_fft_size); }

    pmt::pmt_t finish() override
    {
        auto reading = read();
        mclab_acp_meter_reset(d_kernel.get());
        return reading;
    }

    const handle<mclab_acp_meter> d_kernel;
    const size_t d_fft_size;
};

evm_meter::sptr evm_meter::make(const qam_name &qam, int64_t carriers, bool has_reference,
                                int64_t interval)
{
    const auto points = to_qam(qam);
    auto kernel =
        own(mclab_evm_meter_create, mclab_evm_meter_destroy, &points, count("carriers", carriers));
    return gnuradio::make_block_sptr<evm_meter_impl>(
        kernel, carriers, has_reference, within("interval", interval, carriers, INT64_MAX));
}

papr_meter::sptr papr_meter::make(int64_t window, int64_t interval)
{
    auto kernel = own(mclab_papr_meter_create, mclab_papr_meter_destroy, count("window", window));
    return gnuradio::make_block_sptr<papr_meter_impl>(
        kernel, within("interval", interval, window, INT64_MAX));
}

acp_meter::sptr acp_meter::make(double bandwidth, double spacing, double sample_rate,
                                int64_t fft_size, int64_t interval)
{
    auto kernel =
        own(mclab_acp_meter_create, mclab_acp_meter_destroy, per_sample(bandwidth, sample_rate),
            per_sample(spacing, sample_rate), count("fft_size", fft_size));
    return gnuradio::make_block_sptr<acp_meter_impl>(
        kernel, fft_size, within("interval", interval, fft_size, INT64_MAX));
}

} // namespace gr::mclab
