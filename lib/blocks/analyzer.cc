#include "convert/common.h"
#include "convert/diagnosis.h"
#include "kernel_block.h"

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <sys/resource.h>
#include <thread>

namespace gr::mclab {

class analyzer_impl final : public analyzer, public kernel_block {
public:
    analyzer_impl(const analyzed_signal &signal, double sample_rate, double interval, bool is_live)
        : gr::block("analyzer", sample_port(), io_signature::make(0, 0, 0)), d_is_live(is_live),
          // A quarter of the usual sample keeps a live report quick, and good to 0.2 dB.
          d_kernel(make_analyzer(signal, MCLAB_ANALYZER_DEPTH / (is_live ? 4 : 1))),
          d_settings{sample_rate, interval}
    {
        apply_settings();
        live("sample_rate", d_settings.sample_rate);
        live("interval", d_settings.interval);
        message_port_register_out(pmt::mp("report"));
    }

    ~analyzer_impl() override { end_worker(); }

    void set_sample_rate(double value) override { set("sample_rate", value); }
    void set_interval(double value) override { set("interval", value); }

    pmt::pmt_t reports() override
    {
        const std::lock_guard guard(d_mutex);
        return d_reports;
    }

    bool start() override
    {
        end_worker();
        d_ending = false;
        if (d_is_live) {
            d_waiting.samples.reserve(room);
            d_worker = std::thread([this] { work_alongside(); });
        }
        return kernel_block::start();
    }

    bool stop() override
    {
        end_worker();
        mclab_analyzer_interrupt(d_kernel.get(), 0);
        report();
        return kernel_block::stop();
    }

    void forecast(int /*noutput_items*/, gr_vector_int &required) override { required[0] = 1; }

    int general_work(int /*noutput_items*/, gr_vector_int &available, gr_vector_const_void_star &in,
                     gr_vector_void_star & /*out*/) override
    {
        const auto guard = lock();
        bool broken = false;
        size_t n = unbroken(until_next_change(size_t(available[0])), broken);
        if (d_is_live)
            hand_over(samples(in[0]), n, broken);
        else
            n = read_at_once(samples(in[0]), n, broken);
        consume_each(int(n));
        return 0;
    }

private:
    /// The samples that may wait for the worker: a tenth of a second at 20 MS/s.
    static constexpr size_t room = 1 << 21;

    struct gap {
        size_t place;
        uint64_t n_missing;
    };

    struct stretch {
        std::vector<mclab_cf32> samples;
        std::vector<gap> gaps;
    };

    void apply_settings() override
    {
        per_sample(0, d_settings.sample_rate);
        if (!(d_settings.interval >= 1e-6 && d_settings.interval <= 1e6))
            throw std::invalid_argument("interval must be from 1e-6 to 1e6 seconds");
        d_sample_rate = d_settings.sample_rate;
        d_interval = d_settings.interval;
    }

    /// The samples before the next interruption. Sets `broken` if one comes before the first.
    size_t unbroken(size_t n, bool &broken)
    {
        std::vector<tag_t> tags;
        get_tags_in_window(tags, 0, 0, n);
        for (const auto &tag : tags) {
            const std::string key = pmt::write_string(tag.key);
            if (key != "rx_time" && key != "rx_freq" && key != "rx_rate")
                continue;
            if (tag.offset == nitems_read(0))
                broken = true;
            else
                n = std::min<size_t>(n, tag.offset - nitems_read(0));
        }
        return n;
    }

    size_t read_at_once(const mclab_cf32 *in, size_t n, bool broken)
    {
        const double left = std::max(std::ceil(d_interval * d_sample_rate) - double(d_n_read), 1.0);
        n = size_t(std::min(double(n), left));
        if (broken)
            mclab_analyzer_interrupt(d_kernel.get(), 0);
        mclab_analyzer_process(d_kernel.get(), in, n);
        d_n_read += n;
        if (double(n) == left) {
            report();
            d_n_read = 0;
        }
        return n;
    }

    void hand_over(const mclab_cf32 *in, size_t n, bool broken)
    {
        const std::lock_guard guard(d_mutex);
        auto &[held, gaps] = d_waiting;
        const size_t taken = std::min(n, room - held.size());
        if (broken && taken)
            gaps.push_back({held.size(), 0});
        held.insert(held.end(), in, in + taken);
        if (taken < n && (gaps.empty() || gaps.back().place < room))
            gaps.push_back({room, 0});
        if (taken < n)
            gaps.back().n_missing += n - taken;
    }

    void read(const stretch &given)
    {
        size_t done = 0;
        for (const auto &[place, n_missing] : given.gaps) {
            mclab_analyzer_process(d_kernel.get(), given.samples.data() + done, place - done);
            mclab_analyzer_interrupt(d_kernel.get(), n_missing);
            done = place;
        }
        if (done < given.samples.size())
            mclab_analyzer_process(d_kernel.get(), given.samples.data() + done,
                                   given.samples.size() - done);
    }

    void work_alongside()
    {
        using clock = std::chrono::steady_clock;
#ifdef __linux__ // where it acts on this thread alone
        setpriority(PRIO_PROCESS, 0, 10);
#endif
        stretch taken;
        taken.samples.reserve(room);
        auto reported = clock::now();
        for (bool ending = false; !ending;) {
            {
                std::unique_lock guard(d_mutex);
                ending = d_wake.wait_for(guard, std::chrono::milliseconds(10),
                                         [this] { return d_ending; });
                std::swap(taken, d_waiting);
            }
            read(taken);
            taken.samples.clear();
            taken.gaps.clear();
            if (!ending &&
                std::chrono::duration<double>(clock::now() - reported).count() >= d_interval) {
                reported = clock::now();
                report();
            }
        }
    }

    void end_worker()
    {
        {
            const std::lock_guard guard(d_mutex);
            d_ending = true;
        }
        d_wake.notify_one();
        if (d_worker.joinable())
            d_worker.join();
    }

    void report()
    {
        std::vector<pmt::pmt_t> found;
        for (size_t rank = 0; rank < mclab_analyzer_senders(d_kernel.get()); rank++)
            if (const auto *diagnosis = mclab_analyzer_diagnose(d_kernel.get(), rank))
                found.push_back(describe_diagnosis(*diagnosis, d_sample_rate));
        mclab_analyzer_forget(d_kernel.get());
        if (found.empty())
            return;
        const auto all = pmt::make_vector(found.size(), pmt::PMT_NIL);
        for (size_t rank = 0; rank < found.size(); rank++) {
            pmt::vector_set(
                all, rank,
                pmt::dict_update(found[rank],
                                 dictionary_of({{"rank", pmt::from_uint64(rank)},
                                                {"senders", pmt::from_uint64(found.size())}})));
            message_port_pub(pmt::mp("report"), pmt::vector_ref(all, rank));
        }
        const std::lock_guard guard(d_mutex);
        d_reports = all;
    }

    const bool d_is_live;
    const handle<mclab_analyzer> d_kernel; // the worker's alone while it runs
    struct {
        double sample_rate, interval;
    } d_settings;
    std::atomic<double> d_sample_rate = 1, d_interval = 1; // the same, for the worker
    uint64_t d_n_read = 0;                                 // since the last report

    std::mutex d_mutex; // guards the next three
    stretch d_waiting;
    bool d_ending = false;
    pmt::pmt_t d_reports = pmt::make_vector(0, pmt::PMT_NIL);
    std::condition_variable d_wake;
    std::thread d_worker;
};

analyzer::sptr analyzer::make(const analyzed_signal &signal, double sample_rate, double interval,
                              bool live)
{
    return gnuradio::make_block_sptr<analyzer_impl>(signal, sample_rate, interval, live);
}

} // namespace gr::mclab
