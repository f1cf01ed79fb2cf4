// The part of kernel_block that changes live parameters. See gnuradio/mclab/changes.h.
#include "convert/common.h"
#include "kernel_block.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/mclab/changes.h>
#include <utility>

namespace gr::mclab {

namespace {

/// A sender that runs away must not fill the memory. A change takes about 200 bytes.
constexpr size_t most_waiting = 1000000;

/// GNU Radio's own widgets send one parameter as a pair of its name and value.
pmt::pmt_t as_dictionary(const pmt::pmt_t &change)
{
    if (pmt::is_pair(change) && pmt::is_symbol(pmt::car(change)))
        return pmt::dict_add(pmt::make_dict(), pmt::car(change), pmt::cdr(change));
    if (!pmt::is_dict(change))
        throw std::invalid_argument("a change must be a dictionary, or a pair of name and value");
    return change;
}

const pmt::pmt_t &change_key()
{
    static const auto key = pmt::mp("mclab_set");
    return key;
}

kernel_block &as_ours(gr::block &block)
{
    auto *ours = dynamic_cast<kernel_block *>(&block);
    if (!ours)
        throw std::invalid_argument(block.name() + " is not one of mclab's blocks");
    return *ours;
}

} // namespace

void change_block(gr::block &block, const pmt::pmt_t &change)
{
    as_ours(block).request(change);
}

pmt::pmt_t live_parameters(gr::block &block)
{
    return as_ours(block).live_values();
}

void kernel_block::live(const std::string &name, std::function<pmt::pmt_t()> get,
                        std::function<void(const pmt::pmt_t &)> put)
{
    if (d_live.empty())
        on_message("set", [this](const pmt::pmt_t &change) { request(change); });
    d_live[name] = {std::move(get), std::move(put)};
}

pmt::pmt_t kernel_block::live_values()
{
    const auto guard = lock();
    auto values = pmt::make_dict();
    for (const auto &[name, parameter] : d_live)
        values = pmt::dict_add(values, pmt::mp(name), parameter.get());
    return values;
}

kernel_block::named_values kernel_block::own_entries(const pmt::pmt_t &change, bool shared)
{
    named_values values;
    const auto target = entry_of(change, "block");
    if (target && !pmt::eq(target, alias_pmt()) && !pmt::eq(target, pmt::mp(name())))
        return values;
    std::string known;
    for (const auto &parameter : d_live)
        known += (known.empty() ? "" : ", ") + parameter.first;
    for (auto rest = change; pmt::is_pair(rest); rest = pmt::cdr(rest)) {
        const auto key = pmt::write_string(pmt::caar(rest));
        if (d_live.count(key))
            values[key] = pmt::cdar(rest);
        else if (key != "sample" && key != "block" && key != "once" && (target || !shared))
            throw std::invalid_argument(
                known.insert(0, key + " is not a live parameter; there are: "));
    }
    if (values.empty() && !shared)
        throw std::invalid_argument("the change names no parameter; there are: " + known);
    return values;
}

void kernel_block::request(const pmt::pmt_t &change)
{
    const auto entries = as_dictionary(change);
    const auto guard = lock();
    auto values = own_entries(entries, false);
    const auto sample = entry_of(entries, "sample");
    if (!sample || values.empty())
        return make_change(values);
    const auto due = count<uint64_t>("sample", message_value<int64_t>::read("sample", sample));
    if (d_waiting.size() >= most_waiting)
        throw std::invalid_argument("a million changes are waiting already");
    if (due < d_reached && !std::exchange(d_warned_of_lateness, true))
        warn("the change for sample " + std::to_string(due) + " came when the stream was at " +
             std::to_string(d_reached) + ", so it is made there. Send changes earlier, or as tags");
    d_waiting.emplace(due, std::move(values));
}

void kernel_block::make_change(const named_values &values)
{
    named_values earlier;
    try {
        for (const auto &[name, value] : values) {
            const auto &parameter = d_live.at(name);
            earlier[name] = parameter.get();
            parameter.put(value);
            if (pmt::equal(parameter.get(), earlier[name]))
                earlier.erase(name);
            else
                d_changing.push_back(name);
        }
        if (!d_changing.empty())
            apply_settings();
    }
    catch (...) {
        for (const auto &[name, value] : earlier)
            d_live.at(name).put(value);
        d_changing.clear();
        throw;
    }
    for (const auto &name : std::exchange(d_changing, {}))
        d_untagged = pmt::dict_add(d_untagged, pmt::mp(name), d_live.at(name).get());
}

bool kernel_block::changing(const std::string &name) const
{
    return std::find(d_changing.begin(), d_changing.end(), name) != d_changing.end();
}

void kernel_block::read_change_tags(uint64_t end)
{
    std::vector<tag_t> tags;
    if (const uint64_t start = std::max(d_tags_read, nitems_read(0)); start < end)
        get_tags_in_range(tags, 0, start, end, change_key());
    d_tags_read = std::max(d_tags_read, end);
    for (const auto &tag : tags) {
        try {
            if (auto values = own_entries(as_dictionary(tag.value), true); !values.empty())
                d_waiting.emplace(tag.offset, std::move(values));
        }
        catch (const std::exception &error) {
            warn("ignored the tag on sample " + std::to_string(tag.offset) + ": " + error.what());
        }
    }
}

bool kernel_block::is_spent(const tag_t &tag)
{
    if (d_live.empty() || !pmt::eq(tag.key, change_key()))
        return false;
    try {
        const auto change = as_dictionary(tag.value);
        const auto once = entry_of(change, "once");
        return once && pmt::is_true(once) && !own_entries(change, true).empty();
    }
    catch (const std::exception &) {
        return false; // read_change_tags() has warned of it
    }
}

size_t kernel_block::until_next_change(size_t available, size_t step, size_t lag)
{
    if (d_live.empty())
        return available;
    const bool has_input = detail()->ninputs() > 0;
    const uint64_t now = has_input ? nitems_read(0) : nitems_written(0);
    if (has_input)
        read_change_tags(now + available);
    while (!d_waiting.empty() && d_waiting.begin()->first <= now) {
        const auto due = d_waiting.extract(d_waiting.begin());
        try {
            make_change(due.mapped());
        }
        catch (const std::exception &error) {
            warn("ignored the change for sample " + std::to_string(due.key()) + ": " +
                 error.what());
        }
    }
    if (!pmt::is_null(d_untagged) && detail()->noutputs() > 0)
        add_item_tag(0, nitems_written(0) + lag, pmt::mp("mclab_changed"),
                     std::exchange(d_untagged, pmt::make_dict()), alias_pmt());
    if (!d_waiting.empty()) {
        const uint64_t steps = (d_waiting.begin()->first - now + step - 1) / step;
        available = size_t(std::min<uint64_t>(available, steps * step));
    }
    d_reached = now + available;
    return available;
}

} // namespace gr::mclab
