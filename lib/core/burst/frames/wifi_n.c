/* The mixed-format frame of IEEE 802.11n, at 20 MHz with one stream and the convolutional code.
 *
 * A legacy header at 6 Mb/s tells older stations how long to keep quiet. The second header gives
 * the modulation and coding scheme (MCS) and the length. The data have 52 carriers, not 48. */
#include "base/object.h"
#include "burst/frames/wifi.h"

#include <string.h>

enum {
    DATA = 52,
    SHORT_GUARD = 8,
    MAX_BYTES = 65535,
    MAX_SYMBOLS =
        1513 /* with the short guard, in the longest time that a legacy header can state */
};

/* Where the second header's fields begin. The others are not read. */
enum {
    MCS = 0,
    IS_40_MHZ = 7,
    LENGTH = 8,
    ADVICE = 24, /* three bits: the channel may be smoothed, it is not for sounding, and a 1 */
    IS_AGGREGATE = 27,
    SPACE_TIME = 28,
    IS_LDPC = 30,
    IS_SHORT = 31,
    EXTRA_TRAINING = 32,
    CHECK = 34,
    HEADER_BITS = 42
};

/* The check of a second header or a delimiter, as get_bits() reads it: the complement of a CRC by
 * x^8 + x^2 + x + 1, which starts from ones and is sent with its highest bit first. */
static uint32_t crc8(const uint8_t *bits, size_t n)
{
    uint32_t crc = 0xFF;
    for (size_t i = 0; i < n; i++)
        crc = crc >> 1 ^ ((crc ^ bits[i]) & 1 ? 0xE0 : 0);
    return crc ^ 0xFF;
}

static void describe(const frame_plan *plan, unsigned mcs, size_t n_bytes, bool short_guard,
                     frame_content *content)
{
    mclab_wifi_describe(plan, WIFI_RATES + mcs, n_bytes, short_guard ? SHORT_GUARD : plan->prefix,
                        content);
    content->has_sequel = true;
    content->mcs = mcs;
}

static int examine(frame_plan *plan, const mclab_cf32 *points, const float *weights,
                   frame_content *content)
{
    const int kind = mclab_wifi_examine(plan, points, weights, content);
    if (kind != MCLAB_SKIPPED_N)
        return kind;
    uint8_t bits[HEADER_BITS];
    if (!mclab_header_decode(plan, points + plan->set.n_data, weights, HEADER_BITS, true, bits) ||
        get_bits(bits + CHECK, 8) != crc8(bits, CHECK))
        return FRAME_BAD_HEADER;
    const unsigned mcs = get_bits(bits + MCS, 7), n_bytes = get_bits(bits + LENGTH, 16);
    if (bits[IS_40_MHZ])
        return MCLAB_SKIPPED_N_40_MHZ;
    if (mcs >= WIFI_RATES || get_bits(bits + SPACE_TIME, 2))
        return MCLAB_SKIPPED_N_STREAMS;
    if (bits[IS_LDPC])
        return MCLAB_SKIPPED_N_LDPC;
    if (get_bits(bits + EXTRA_TRAINING, 2) || n_bytes <= CRC_BYTES)
        return MCLAB_SKIPPED_N_SOUNDING;
    describe(plan, mcs, n_bytes, bits[IS_SHORT], content);
    content->is_aggregate = bits[IS_AGGREGATE];
    return content->n_symbols <= MAX_SYMBOLS ? FRAME_READABLE : FRAME_BAD_HEADER;
}

static void write_header(frame_plan *plan, frame_content *content, mclab_cf32 *points)
{
    const wifi_state *state = plan->state;
    describe(plan, state->mode_to_send, content->n_bytes, state->sends_short_guard, content);
    content->scrambling = content->counter % PILOT_PERIOD + 1;
    /* At 6 Mb/s a symbol holds three bytes, and the service field and the tail take one symbol. */
    const size_t length = plan->size + plan->prefix,
                 data = (content->n_symbols * (plan->size + content->prefix) - 1) / length + 1;
    mclab_wifi_map_header(plan, 0, 3 * (SEQUEL_SYMBOLS + 1 + data) - 3, points);

    uint8_t bits[HEADER_BITS] = {0};
    put_bits(content->mcs, 7, bits + MCS);
    put_bits((uint32_t)content->n_bytes, 16, bits + LENGTH);
    put_bits(7, 3, bits + ADVICE);
    bits[IS_SHORT] = state->sends_short_guard;
    put_bits(crc8(bits, CHECK), 8, bits + CHECK);
    mclab_header_map(plan, bits, HEADER_BITS, true, points + plan->set.n_data);
}

/* A delimiter is four bytes: four spare bits, the next packet's length, a check, and the letter N.
 * Returns the length, or -1. */
static long read_delimiter(const uint8_t bytes[4])
{
    uint8_t bits[16];
    put_bits(bytes[0] | (uint32_t)bytes[1] << 8, 16, bits);
    return bytes[3] == 'N' && bytes[2] == crc8(bits, 16) ? (long)get_bits(bits + 4, 12) : -1;
}

/* Packets begin on multiples of four bytes, so the next one can be found after a broken delimiter.
 * What lies between is listed too, and stands or falls by its CRC. */
static size_t split(const uint8_t *bytes, size_t n_bytes, packet *packets)
{
    size_t n = 0, broken = 0; /* from there on, the bytes belong to no packet */
    for (size_t at = 0; at + 4 <= n_bytes;) {
        const long length = read_delimiter(bytes + at);
        if (length < 0 || at + 4 + (size_t)length > n_bytes) {
            at += 4;
            continue;
        }
        if (at > broken + 4 + CRC_BYTES)
            packets[n++] = (packet){broken + 4, at - broken - 4};
        if (length > CRC_BYTES)
            packets[n++] = (packet){at + 4, (size_t)length};
        broken = at += 4 + mclab_round_up((size_t)length, 4);
    }
    if (n_bytes > broken + 4 + CRC_BYTES)
        packets[n++] = (packet){broken + 4, n_bytes - broken - 4};
    if (!n)
        packets[n++] = (packet){0, n_bytes};
    return n;
}

static bool set(frame_plan *plan, const char *name, double value, mclab_error *error)
{
    wifi_state *state = plan->state;
    const bool is_mcs = strcmp(name, "mcs") == 0;
    if (!is_mcs && strcmp(name, "short_guard") != 0)
        return mclab_fail(error, "a wifi-n frame has mcs and short_guard, not '%.40s'", name);
    if (!mclab_check_range(name, value, 0, is_mcs ? WIFI_RATES - 1 : 1, error))
        return false;
    if (value != floor(value))
        return mclab_fail(error, "%s must be a whole number, not %g", name, value);
    if (is_mcs)
        state->mode_to_send = (unsigned)value;
    else
        state->sends_short_guard = value != 0;
    return true;
}

static bool make_plan(frame_plan *self, const mclab_frame_format *format, mclab_error *error)
{
    static const char *const schemes[WIFI_RATES][2] = {{"2", "1/2"},  {"4", "1/2"},  {"4", "3/4"},
                                                       {"16", "1/2"}, {"16", "3/4"}, {"64", "2/3"},
                                                       {"64", "3/4"}, {"64", "5/6"}};
    if (!mclab_wifi_plan(self, format, MAX_SYMBOLS, MAX_BYTES, error) ||
        !mclab_wifi_carriers(self, &self->sequel, DATA, error))
        return false;
    for (size_t k = 0; k < self->sequel.n_carriers; k++)
        self->sequel.training[k].re = mclab_wifi_training(self->sequel.numbers[k]);
    for (size_t mcs = 0; mcs < WIFI_RATES; mcs++)
        mclab_wifi_mode_init(((wifi_state *)self->state)->modes + WIFI_RATES + mcs, schemes[mcs][0],
                             schemes[mcs][1], DATA, 13);
    return true;
}

const frame_kind mclab_wifi_n_frame = {.traits = {.kind = MCLAB_FRAME_WIFI_N,
                                                  .name = "wifi-n",
                                                  .summary = "802.11n and a/g",
                                                  .settings = "",
                                                  .sending_settings = "test_bytes mcs short_guard",
                                                  .sample_rate = 20e6,
                                                  .is_802_11 = true},
                                       .refines_channel = true,
                                       .plan = make_plan,
                                       .write_header = write_header,
                                       .read_header = mclab_wifi_read_header,
                                       .encode = mclab_wifi_encode,
                                       .decode = mclab_wifi_decode,
                                       .release = mclab_wifi_release,
                                       .set = set,
                                       .examine = examine,
                                       .split = split};
