#include "convert/common.h"
#include "kernel_block.h"

#include <gnuradio/mclab/ber_probe.h>

namespace gr::mclab {

class ber_probe_impl final : public ber_probe, public kernel_block {
public:
    ber_probe_impl(const mclab_ber_probe_config &config, size_t interval_bits)
        : gr::block("ber_probe", ports(1, config.prbs_order ? 1 : 2),
                    io_signature::make(0, 2, sizeof(float))),
          d_kernel(own(mclab_ber_probe_create, mclab_ber_probe_destroy, &config)),
          d_bits_per_byte(config.packed ? 8 : 1),
          d_interval((interval_bits - 1) / d_bits_per_byte + 1)
    {
        set_tag_propagation_policy(TPP_CUSTOM);
        message_port_register_out(d_report_port);
        on_message("reset", [this](const pmt::pmt_t &) { reset(0); });
    }

    pmt::pmt_t report_message() override
    {
        const auto guard = lock();
        return to_pmt(current_report(), current_diagnosis());
    }

    mclab_ber_report report() override
    {
        const auto guard = lock();
        return current_report();
    }

    void reset(int64_t settle_bits) override
    {
        const size_t settle =
            (count("settle_bits", settle_bits) + d_bits_per_byte - 1) / d_bits_per_byte;
        const auto guard = lock();
        d_settling = settle;
        mclab_ber_probe_reset(d_kernel.get());
    }

    /// Any input will do: an interval need not fit in a buffer, and the last one need not be whole.
    void forecast(int /*noutput_items*/, gr_vector_int &ninput_items_required) override
    {
        std::fill(ninput_items_required.begin(), ninput_items_required.end(), 1);
    }

    int general_work(int noutput_items, gr_vector_int &ninput_items, gr_vector_const_void_star &in,
                     gr_vector_void_star &out) override
    {
        const auto guard = lock();
        const auto available = size_t(*std::min_element(ninput_items.begin(), ninput_items.end()));
        size_t used = 0;
        int written = 0;
        while (used < available && (out.empty() || written < noutput_items)) {
            const size_t run = std::min(
                {available - used, d_interval - d_filled, d_settling ? d_settling : available});
            mclab_ber_probe_process(d_kernel.get(), static_cast<const uint8_t *>(in.front()) + used,
                                    static_cast<const uint8_t *>(in.back()) + used, run);
            used += run;
            if (d_settling && (d_settling -= run) == 0)
                mclab_ber_probe_reset(d_kernel.get());
            d_filled = (d_filled + run) % d_interval;
            if (d_filled == 0)
                publish(out, written++);
        }
        move_tags(used, out.size(), [this](uint64_t offset) { return offset / d_interval; });
        consume_each(int(used));
        return out.empty() ? 0 : written;
    }

private:
    mclab_ber_report current_report() const
    {
        mclab_ber_report report;
        mclab_ber_probe_report(d_kernel.get(), &report);
        return report;
    }

    mclab_ber_diagnosis current_diagnosis() const
    {
        mclab_ber_diagnosis diagnosis;
        mclab_ber_probe_diagnose(d_kernel.get(), &diagnosis);
        return diagnosis;
    }

    void publish(gr_vector_void_star &out, int index)
    {
        const auto report = current_report();
        for (size_t port = 0; port < out.size(); port++)
            static_cast<float *>(out[port])[index] =
                float((port ? report.window : report.total).ber);
        if (!pmt::is_null(message_subscribers(d_report_port)))
            message_port_pub(d_report_port, to_pmt(report, current_diagnosis()));
    }

    static pmt::pmt_t to_pmt(const mclab_ber_report &report, const mclab_ber_diagnosis &diagnosis)
    {
        return dictionary_of({{"bits", pmt::from_uint64(report.total.bits)},
                              {"errors", pmt::from_uint64(report.total.errors)},
                              {"ber", pmt::from_double(report.total.ber)},
                              {"ci_low", pmt::from_double(report.total.ci_low)},
                              {"ci_high", pmt::from_double(report.total.ci_high)},
                              {"window_bits", pmt::from_uint64(report.window.bits)},
                              {"window_errors", pmt::from_uint64(report.window.errors)},
                              {"window_ber", pmt::from_double(report.window.ber)},
                              {"window_ci_low", pmt::from_double(report.window.ci_low)},
                              {"window_ci_high", pmt::from_double(report.window.ci_high)},
                              {"skipped_bits", pmt::from_uint64(report.skipped_bits)},
                              {"slips", pmt::from_uint64(report.slips)},
                              {"delay", pmt::from_long(report.delay)},
                              {"locked", pmt::from_bool(report.locked)},
                              {"fault", pmt::intern(diagnosis.name)},
                              {"hint", pmt::intern(diagnosis.hint)}});
    }

    const pmt::pmt_t d_report_port = pmt::mp("report");
    const handle<mclab_ber_probe> d_kernel;
    const size_t d_bits_per_byte;
    const size_t d_interval; // in bytes, like the next two
    size_t d_filled = 0, d_settling = 0;
};

ber_probe::sptr ber_probe::make(int64_t prbs_order, bool packed, int64_t max_delay,
                                int64_t window_bits, int64_t interval_bits)
{
    within("interval_bits", interval_bits, 1, INT64_MAX);
    const mclab_ber_probe_config config{count<unsigned>("prbs_order", prbs_order), packed,
                                        count("max_delay", max_delay),
                                        count("window_bits", window_bits)};
    return gnuradio::make_block_sptr<ber_probe_impl>(config, interval_bits);
}

} // namespace gr::mclab
