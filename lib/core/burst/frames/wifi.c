/* The legacy OFDM frame of IEEE 802.11a. */
#include "base/bits.h"
#include "base/numbers.h"
#include "base/object.h"
#include "burst/plan.h"

enum {
    DATA = 48,
    SERVICE_BITS = 16,
    MAX_BYTES = 4095,
    MAX_SYMBOLS = 1366,
    MAX_CODED = 6 * DATA,
    N_RATES = 8
};
enum { MAX_BITS = SERVICE_BITS + 8 * MAX_BYTES + 2 * MAX_CODED };

typedef struct {
    unsigned mbps, field; /* a symbol carries 4 mbps bits */
    const char *qam, *code;
} wifi_rate;

static const wifi_rate rates[N_RATES] = {
    {6, 0xB, "2", "1/2"},   {9, 0xF, "2", "3/4"},   {12, 0xA, "4", "1/2"},  {18, 0xE, "4", "3/4"},
    {24, 0x9, "16", "1/2"}, {36, 0xD, "16", "3/4"}, {48, 0x8, "64", "2/3"}, {54, 0xC, "64", "3/4"}};

typedef struct {
    unsigned rate_to_send;
    mclab_qam qams[N_RATES];
    mclab_code codes[N_RATES];
    uint16_t places[N_RATES]
                   [MAX_CODED]; /* where each coded bit goes, in the order of mclab_qam_soft() */
    mclab_viterbi *viterbi;
    uint8_t bits[MAX_BITS], coded[2 * MAX_BITS];
    float soft[2 * MAX_BITS];
} wifi_state;

static size_t index_of(unsigned mbps)
{
    size_t index = 0;
    while (index < N_RATES && rates[index].mbps != mbps)
        index++;
    return index;
}

static size_t interleaved(size_t k, size_t per_point)
{
    const size_t n = DATA * per_point, group = mclab_max(per_point / 2, 1),
                 i = n / 16 * (k % 16) + k / 16,
                 j = i / group * group + (i + n - 16 * i / n) % group;
    return j % per_point * DATA + j / per_point;
}

static bool read_header(frame_plan *plan, const uint8_t *bits, frame_content *content)
{
    size_t index = 0;
    while (index < N_RATES && rates[index].field != get_bits(bits, 4))
        index++;
    const size_t n_bytes = get_bits(bits + 5, 12);
    if (index == N_RATES || bits[4] || __builtin_parity(get_bits(bits, 18)) || n_bytes <= CRC_BYTES)
        return false;
    content->rate_mbps = rates[index].mbps;
    content->n_bytes = n_bytes;
    content->n_symbols =
        (SERVICE_BITS + 8 * n_bytes + MCLAB_CODE_TAIL - 1) / (4 * (size_t)content->rate_mbps) + 1;
    content->qam = ((wifi_state *)plan->state)->qams[index];
    return true;
}

static void write_header(frame_plan *plan, frame_content *content, uint8_t *bits)
{
    const uint32_t fields =
        rates[((wifi_state *)plan->state)->rate_to_send].field | (uint32_t)content->n_bytes << 5;
    put_bits(fields | (uint32_t)__builtin_parity(fields) << 17, 18, bits);
    read_header(plan, bits, content);
}

/* Adds the sequence of x^7 + x^4 + 1 that starts with these seven bits. */
static void scramble(const uint8_t start[7], size_t n, uint8_t *bits)
{
    uint8_t sequence[PILOT_PERIOD];
    memcpy(sequence, start, 7);
    for (size_t i = 7; i < PILOT_PERIOD; i++)
        sequence[i] = sequence[i - 7] ^ sequence[i - 4];
    for (size_t first = 0; first < n; first += PILOT_PERIOD)
        for (size_t i = 0, run = mclab_min(PILOT_PERIOD, n - first); i < run; i++)
            bits[first + i] ^= sequence[i];
}

static void encode(frame_plan *plan, const frame_content *content, const uint8_t *bytes,
                   mclab_cf32 *points)
{
    wifi_state *self = plan->state;
    const size_t index = index_of(content->rate_mbps),
                 n_bits = content->n_symbols * 4 * content->rate_mbps,
                 per_point = mclab_qam_bits(&content->qam);
    memset(self->bits, 0, n_bits);
    for (size_t i = 0; i < content->n_bytes; i++)
        put_bits(bytes[i], 8, self->bits + SERVICE_BITS + 8 * i);
    uint8_t start[7], labels[MAX_CODED];
    put_bits(content->counter % PILOT_PERIOD + 1, 7, start);
    scramble(start, n_bits, self->bits);
    memset(self->bits + SERVICE_BITS + 8 * content->n_bytes, 0, MCLAB_CODE_TAIL);
    mclab_code_encode(self->codes + index, self->bits, n_bits, self->coded);
    for (size_t symbol = 0; symbol < content->n_symbols; symbol++) {
        for (size_t k = 0; k < DATA * per_point; k++) {
            const size_t place = self->places[index][k];
            labels[place % DATA * per_point + place / DATA] =
                self->coded[symbol * DATA * per_point + k];
        }
        mclab_qam_map_bits(&content->qam, labels, DATA, points + symbol * DATA);
    }
}

static void decode(frame_plan *plan, const frame_content *content, const mclab_cf32 *points,
                   const float *weights, uint8_t *bytes)
{
    wifi_state *self = plan->state;
    const size_t index = index_of(content->rate_mbps), n_bits = SERVICE_BITS + 8 * content->n_bytes,
                 n_coded = (size_t)DATA * mclab_qam_bits(&content->qam);
    const uint16_t *places = self->places[index];
    float soft[MAX_CODED];
    for (size_t symbol = 0; symbol < content->n_symbols; symbol++) {
        mclab_qam_soft(&content->qam, points + symbol * DATA, weights, DATA, soft);
        float *to = self->soft + symbol * n_coded;
#pragma GCC unroll 16
        for (size_t k = 0; k < n_coded; k++)
            to[k] = soft[places[k]];
    }
    mclab_viterbi_decode(self->viterbi, self->codes + index, self->soft, n_bits, self->bits);
    scramble(self->bits, n_bits, self->bits); /* the service field starts with seven zeros */
    for (size_t i = 0; i < content->n_bytes; i++)
        bytes[i] = pack_byte_reversed(self->bits + SERVICE_BITS + 8 * i);
}

/* Later standards claim 6 Mb/s. Then 802.11n and ac turn a symbol onto Q, and ax repeats the
 * header. */
static bool is_foreign(const frame_content *content, const mclab_cf32 *header,
                       const mclab_cf32 *points)
{
    size_t turned[2] = {0, 0}, repeated = 0;
    for (size_t i = 0; i < (size_t)2 * DATA; i++) {
        turned[i / DATA] += fabsf(points[i].im) > fabsf(points[i].re);
        repeated += i < DATA && points[i].re * header[i].re > 0;
    }
    return content->rate_mbps == 6 &&
           (turned[0] > 2 * DATA / 3 || turned[1] > 2 * DATA / 3 || repeated >= DATA - 3);
}

static void release(void *state)
{
    mclab_viterbi_destroy(((wifi_state *)state)->viterbi);
    mclab_free(state);
}

static void fill_preamble(frame_plan *plan)
{
    static const char long_signs[] = "++--++-+-++++++--++-+-++++0+--++-+-+-----++--+-+-++++",
                      short_signs[] = "+-+--+0--++++";
    for (size_t i = 0; i < 2 * plan->n_carriers; i++)
        plan->training[i].re =
            long_signs[plan->carriers[i % plan->n_carriers] + 26] == '+' ? 1 : -1;
    for (int n = 0; n < 16; n++) {
        double complex sum = 0;
        for (int k = -6; k <= 6; k++)
            sum += k ? (short_signs[k + 6] == '+' ? 1 : -1) * phasor(k * n / 16.0) : 0;
        plan->short_period[n] = to_cf32(sum * (1 + I) * sqrt(13.0 / 6) / 8);
    }
    memcpy(plan->pilots, (float[]){1, 1, 1, -1}, 4 * sizeof(float));
}

static bool make_plan(frame_plan *self, const mclab_frame_format *format, mclab_error *error)
{
    if (index_of(format->rate_mbps) == N_RATES)
        return mclab_fail(error, "rate_mbps must be 6, 9, 12, 18, 24, 36, 48 or 54, not %u",
                          format->rate_mbps);
    self->size = self->stride = 64;
    self->prefix = self->period = 16;
    self->guard = 32;
    self->n_carriers = 52;
    self->n_data = DATA;
    self->n_training = 2;
    self->header_bits = 18;
    self->max_symbols = MAX_SYMBOLS;
    self->max_bytes = MAX_BYTES;
    self->test_bytes = format->test_bytes;

    wifi_state *state = self->state = mclab_alloc(1, sizeof *state, error);
    if (!state ||
        !mclab_check_range("test_bytes", (double)format->test_bytes, 1, MAX_BYTES - CRC_BYTES,
                           error) ||
        !mclab_plan_allocate(self, (int[]){-21, -7, 7, 21}, error) ||
        !(state->viterbi = mclab_viterbi_create(MAX_BITS, 8, error)))
        return false;
    fill_preamble(self);
    state->rate_to_send = (unsigned)index_of(format->rate_mbps);
    for (size_t index = 0; index < N_RATES; index++) {
        mclab_qam_init(state->qams + index, rates[index].qam, NULL);
        mclab_code_init(state->codes + index, rates[index].code, true, NULL);
        for (size_t per_point = mclab_qam_bits(state->qams + index), k = 0; k < DATA * per_point;
             k++)
            state->places[index][k] = (uint16_t)interleaved(k, per_point);
    }
    self->header_places = state->places[0];
    return true;
}

const frame_kind mclab_wifi_frame = {.traits = {.kind = MCLAB_FRAME_WIFI,
                                                .name = "wifi",
                                                .summary = "802.11a/g",
                                                .settings = "",
                                                .sending_settings = "rate_mbps test_bytes",
                                                .sample_rate = 20e6,
                                                .is_802_11 = true},
                                     .plan = make_plan,
                                     .write_header = write_header,
                                     .read_header = read_header,
                                     .encode = encode,
                                     .decode = decode,
                                     .is_foreign = is_foreign,
                                     .release = release};
