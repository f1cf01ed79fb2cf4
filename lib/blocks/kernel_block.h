// What the blocks share: locking, messages, live parameters, and the bookkeeping of a fixed rate.
#ifndef MCLAB_BLOCKS_KERNEL_BLOCK_H
#define MCLAB_BLOCKS_KERNEL_BLOCK_H

#include "cxx/handle.h"
#include "message_values.h"

#include <functional>
#include <gnuradio/block.h>
#include <gnuradio/io_signature.h>
#include <map>
#include <optional>

namespace gr::mclab {

using namespace libmclab;

inline io_signature::sptr ports(size_t item_size, size_t count = 1)
{
    return io_signature::make(int(count), int(count), int(item_size));
}

inline io_signature::sptr sample_port(bool real = false)
{
    return ports(real ? sizeof(float) : sizeof(gr_complex));
}

inline const uint8_t *bytes(const void *items)
{
    return static_cast<const uint8_t *>(items);
}

inline uint8_t *bytes(void *items)
{
    return static_cast<uint8_t *>(items);
}

class kernel_block : virtual public gr::block {
public:
    /// The scheduler calls this in the block's own thread.
    bool start() override;

    /// change_block() and live_parameters() of gnuradio/mclab/changes.h. Both take the lock.
    void request(const pmt::pmt_t &change);
    pmt::pmt_t live_values();

protected:
    /// The scheduler does not take this lock, so work and the setters both must.
    gr::thread::scoped_lock lock() { return gr::thread::scoped_lock(d_setlock); }

    /// Changes one field of the settings under the lock, unless applying them throws.
    template <class Settings, class Value, class Apply>
    void change(Settings &settings, Value Settings::*field, Value value, Apply apply)
    {
        const auto guard = lock();
        auto changed = settings;
        changed.*field = value;
        apply(changed);
        settings = changed;
    }

    /// Makes a member a live parameter, which set(), a message to the port `set` and a tag can all
    /// change. Call it in the constructor, with make()'s name for the parameter.
    template <class Value>
    void live(const std::string &name, Value &member)
    {
        live(
            name, [&member] { return message_value<Value>::write(member); },
            [&member, name](const pmt::pmt_t &value) {
                member = message_value<Value>::read(name, value);
            });
    }

    /// The same for a value that message_value does not know.
    void live(const std::string &name, std::function<pmt::pmt_t()> get,
              std::function<void(const pmt::pmt_t &)> put);

    /// The whole body of a live parameter's setter. The present value changes nothing.
    template <class Value>
    void set(const std::string &name, const Value &value)
    {
        request(pmt::cons(pmt::mp(name), message_value<Value>::write(value)));
    }

    /// Hands the live parameters to the kernel, under the lock, after some of them changed. If it
    /// throws it must leave the kernel as it was; the members are then put back.
    virtual void apply_settings() {}

    /// Within apply_settings(): whether this parameter is among those that changed.
    bool changing(const std::string &name) const;

    /// Makes and tags the changes that are due. Returns how many of the `available` input items (a
    /// source's output items) come before the next change, in whole steps. A stepped_block does
    /// this itself; any other calls it under the lock, first thing in its work, and reads no more.
    /// The tag goes `lag` outputs later, where earlier outputs are still on their way.
    size_t until_next_change(size_t available, size_t step = 1, size_t lag = 0);

    /// Opens a message port. A message that makes the handler throw is logged and ignored.
    void on_message(const std::string &port, std::function<void(const pmt::pmt_t &)> handler);

    void warn(const std::string &text);

    /// Copies the tags of the next n items on input 0 to the first n_ports outputs, except for
    /// changes that end here.
    void move_tags(size_t n, size_t n_ports, const std::function<uint64_t(uint64_t)> &new_offset);

private:
    using named_values = std::map<std::string, pmt::pmt_t>;
    struct live_parameter {
        std::function<pmt::pmt_t()> get;
        std::function<void(const pmt::pmt_t &)> put;
    };

    /// The part of a change that is for this block. If `shared`, the rest may be for others.
    named_values own_entries(const pmt::pmt_t &change, bool shared);
    void make_change(const named_values &values);
    void read_change_tags(uint64_t end);
    /// True for a change that was meant for this block alone, and goes no further.
    bool is_spent(const tag_t &tag);

    std::map<std::string, live_parameter> d_live;
    std::multimap<uint64_t, named_values> d_waiting; // by the sample that each waits for
    std::vector<std::string> d_changing;
    pmt::pmt_t d_untagged = pmt::make_dict(); // what changed since the last output
    uint64_t d_tags_read = 0, d_reached = 0;  // how far the input's tags, and its items, were read
    bool d_warned_of_lateness = false;
};

/// Works in steps that each read n_in items and write n_out. A tag goes to its step's first item,
/// unless set_tag_delay() says that the items themselves correspond.
class stepped_block : public kernel_block {
public:
    void forecast(int noutput_items, gr_vector_int &ninput_items_required) override;
    int fixed_rate_ninput_to_noutput(int ninput) override;
    int fixed_rate_noutput_to_ninput(int noutput) override;
    int general_work(int noutput_items, gr_vector_int &ninput_items,
                     gr_vector_const_void_star &input_items,
                     gr_vector_void_star &output_items) override;

protected:
    stepped_block() { set_step(1, 1); }

    void set_step(size_t n_in, size_t n_out);

    /// If output 1 writes fewer items in a step than output 0. It then gets no tags.
    void set_second_output_step(size_t n_out) { d_n_second = n_out; }

    /// A tag then goes to the output nearest to where its sample appears.
    void set_tag_delay(size_t input_samples) { d_tag_delay = input_samples; }

    /// Called under the lock.
    virtual void process(gr_vector_const_void_star &in, size_t n_steps,
                         gr_vector_void_star &out) = 0;

private:
    uint64_t tag_offset(uint64_t input_offset) const;

    size_t d_n_in = 1, d_n_out = 1, d_n_second = 0;
    std::optional<size_t> d_tag_delay;
};

} // namespace gr::mclab

#endif
