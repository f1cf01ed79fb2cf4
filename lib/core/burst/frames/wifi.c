/* The legacy OFDM frame of IEEE 802.11a. */
#include "burst/frames/wifi.h"

#include "base/bits.h"
#include "base/numbers.h"
#include "base/object.h"
#include "coding/scattered.h"

/* The header has 12 bits for the length, which at 6 Mb/s takes so many symbols. */
enum { DATA = 48, HEADER_BITS = 18, MAX_BYTES = 4095, MAX_SYMBOLS = 1366, SERVICE_BITS = 16 };

static const struct {
    unsigned mbps, field;
    const char *qam, *code;
} rates[WIFI_RATES] = {{6, 0xB, "2", "1/2"},   {9, 0xF, "2", "3/4"},   {12, 0xA, "4", "1/2"},
                       {18, 0xE, "4", "3/4"},  {24, 0x9, "16", "1/2"}, {36, 0xD, "16", "3/4"},
                       {48, 0x8, "64", "2/3"}, {54, 0xC, "64", "3/4"}};

void mclab_wifi_mode_init(wifi_mode *self, const char *qam, const char *code, size_t n_data,
                          size_t columns)
{
    mclab_qam_init(&self->qam, qam, NULL);
    mclab_code_init(&self->code, code, true, NULL);
    const size_t per_point = mclab_qam_bits(&self->qam), n = n_data * per_point,
                 group = mclab_max(per_point / 2, 1);
    self->n_data = n_data;
    self->n_bits = n * self->code.period / (self->code.period + 1);
    /* Rows are written and columns read; then each column turns the bits of a rail once more. */
    for (size_t k = 0; k < n; k++) {
        const size_t i = n / columns * (k % columns) + k / columns,
                     j = i / group * group + (i + n - columns * i / n) % group;
        self->places[k] = (uint16_t)(j % per_point * n_data + j / per_point);
        self->outputs[self->places[k]] = (uint16_t)mclab_code_place(&self->code, k);
    }
}

void mclab_wifi_describe(const frame_plan *plan, unsigned mode, size_t n_bytes, size_t prefix,
                         frame_content *content)
{
    const wifi_mode *chosen = ((const wifi_state *)plan->state)->modes + mode;
    content->mode = mode;
    content->n_bytes = n_bytes;
    content->prefix = prefix;
    content->n_symbols = (SERVICE_BITS + 8 * n_bytes + MCLAB_CODE_TAIL - 1) / chosen->n_bits + 1;
    content->qam = chosen->qam;
    content->rate_mbps = (double)chosen->n_bits * 20 / (double)(plan->size + prefix);
    content->may_have_sequel = mode == 0; /* later standards all claim 6 Mb/s */
}

bool mclab_wifi_read_header(frame_plan *plan, const mclab_cf32 *points, const float *weights,
                            frame_content *content)
{
    uint8_t bits[HEADER_BITS];
    if (!mclab_header_decode(plan, points, weights, HEADER_BITS, false, bits))
        return false;
    unsigned mode = 0;
    while (mode < WIFI_RATES && rates[mode].field != get_bits(bits, 4))
        mode++;
    const size_t n_bytes = get_bits(bits + 5, 12);
    if (mode == WIFI_RATES || bits[4] || __builtin_parity(get_bits(bits, HEADER_BITS)) ||
        n_bytes <= CRC_BYTES)
        return false;
    mclab_wifi_describe(plan, mode, n_bytes, plan->prefix, content);
    return true;
}

void mclab_wifi_map_header(const frame_plan *plan, unsigned mode, size_t n_bytes,
                           mclab_cf32 *points)
{
    const uint32_t fields = rates[mode].field | (uint32_t)n_bytes << 5;
    uint8_t bits[HEADER_BITS];
    put_bits(fields | (uint32_t)__builtin_parity(fields) << 17, HEADER_BITS, bits);
    mclab_header_map(plan, bits, HEADER_BITS, false, points);
}

static void write_header(frame_plan *plan, frame_content *content, mclab_cf32 *points)
{
    mclab_wifi_describe(plan, ((wifi_state *)plan->state)->mode_to_send, content->n_bytes,
                        plan->prefix, content);
    content->scrambling = content->counter % PILOT_PERIOD + 1;
    mclab_wifi_map_header(plan, content->mode, content->n_bytes, points);
}

/* The scrambler adds the sequence of x^7 + x^4 + 1, whose first seven bits here are `start`. Its
 * period of 127 bits gives one of 127 bytes. */
static void scrambling_bytes(uint32_t start, uint8_t bytes[PILOT_PERIOD])
{
    uint8_t bits[PILOT_PERIOD + 8];
    for (size_t i = 0; i < sizeof bits; i++, start = start >> 1 | ((start ^ start >> 3) & 1) << 6)
        bits[i] = start & 1;
    for (size_t i = 0; i < PILOT_PERIOD; i++)
        bytes[i] = pack_byte_reversed(bits + 8 * i % PILOT_PERIOD);
}

/* The content's `scrambling` is the service field: the scrambler's first seven bits, and nine more
 * that are usually zero. */
void mclab_wifi_encode(frame_plan *plan, const frame_content *content, const uint8_t *bytes,
                       mclab_cf32 *points)
{
    wifi_state *self = plan->state;
    const wifi_mode *mode = self->modes + content->mode;
    const size_t n_bits = content->n_symbols * mode->n_bits, n = mode->n_data,
                 n_coded = n * mclab_qam_bits(&mode->qam);
    uint8_t sequence[PILOT_PERIOD], planes[WIFI_MAX_CODED];
    scrambling_bytes(content->scrambling % 128, sequence);
    for (size_t i = 0; 8 * i < n_bits; i++) {
        const unsigned byte = i < 2                      ? (content->scrambling & ~127U) >> 8 * i
                              : i < 2 + content->n_bytes ? bytes[i - 2]
                                                         : 0;
        put_bits(byte ^ sequence[i % PILOT_PERIOD], 8, self->bits + 8 * i);
    }
    memset(self->bits + SERVICE_BITS + 8 * content->n_bytes, 0, MCLAB_CODE_TAIL);
    mclab_code_encode(&mode->code, self->bits, n_bits, self->coded);
    const uint8_t *coded = self->coded;
    for (size_t symbol = 0; symbol < content->n_symbols; symbol++, coded += n_coded) {
        uint16_t labels[WIFI_MAX_DATA] = {0};
        for (size_t k = 0; k < n_coded; k++)
            planes[mode->places[k]] = coded[k];
        for (size_t first = 0; first < n_coded; first += n)
            for (size_t i = 0; i < n; i++)
                labels[i] = (uint16_t)(labels[i] << 1 | planes[first + i]);
        mclab_qam_map(&mode->qam, labels, n, points + symbol * n);
    }
}

void mclab_wifi_decode(frame_plan *plan, frame_content *content, const mclab_cf32 *points,
                       const float *weights, uint8_t *bytes)
{
    wifi_state *self = plan->state;
    const wifi_mode *mode = self->modes + content->mode;
    const size_t n_bits = SERVICE_BITS + 8 * content->n_bytes, n = mode->n_data,
                 n_coded = n * mclab_qam_bits(&mode->qam);
    /* A few symbols show the size of the soft values well enough. */
    enum { SAMPLED = 4 };
    _Alignas(64) float soft[SAMPLED * WIFI_MAX_CODED];
    for (size_t i = 0; i < SAMPLED; i++)
        mclab_qam_soft(&mode->qam, points + i * content->n_symbols / SAMPLED * n, weights, n,
                       soft + i * n_coded);
    const float scale = mclab_viterbi_scale(self->viterbi, soft, SAMPLED * n_coded);
    for (size_t symbol = 0; symbol < content->n_symbols; symbol++) {
        mclab_qam_soft(&mode->qam, points + symbol * n, weights, n, soft);
        mclab_viterbi_scatter(self->viterbi, soft, mode->outputs, n_coded, scale,
                              symbol * mode->n_bits, mode->n_bits);
    }
    uint8_t *bits = self->bits;
    mclab_viterbi_run(self->viterbi, n_bits, bits);
    uint8_t sequence[PILOT_PERIOD];
    scrambling_bytes(get_bits(bits, 7), sequence); /* the service field starts with seven zeros */
    content->scrambling =
        get_bits(bits, SERVICE_BITS) ^ ((sequence[0] | (unsigned)sequence[1] << 8) & ~127U);
    for (size_t i = 0, end = content->n_bytes, place = 2; i < end; place = 0)
        for (const size_t stop = mclab_min(end, i + PILOT_PERIOD - place); i < stop; i++)
            bytes[i] = pack_byte_reversed(bits + SERVICE_BITS + 8 * i) ^ sequence[place++];
}

/* 802.11n turns both of the next symbols onto Q, ac only the second, and ax repeats the header. */
int mclab_wifi_examine(frame_plan *plan, const mclab_cf32 *points, const float *weights,
                       frame_content *content)
{
    (void)plan;
    (void)content;
    float on_i[2] = {0, 0}, on_q[2] = {0, 0}, repeated = 0, most = 0;
    for (size_t k = 0; k < DATA; k++) {
        for (size_t s = 0; s < 2; s++) {
            const mclab_cf32 z = points[(s + 1) * DATA + k];
            on_i[s] += weights[k] * z.re * z.re;
            on_q[s] += weights[k] * z.im * z.im;
        }
        const float product = weights[k] * points[k].re * points[DATA + k].re;
        repeated += product;
        most += fabsf(product);
    }
    /* At an SNR of 0 dB the rail in use has three times the other's power. The margin of 1.3
     * favours the legacy frame. Its data agree with its header by chance, to 0 +- 0.2. */
    if (on_q[0] > on_i[0] && on_q[0] + on_q[1] > 1.3F * (on_i[0] + on_i[1]))
        return MCLAB_SKIPPED_N;
    if (on_q[1] > 1.3F * on_i[1])
        return MCLAB_SKIPPED_AC;
    return repeated > 0.87F * most ? MCLAB_SKIPPED_AX : FRAME_READABLE;
}

void mclab_wifi_release(void *state)
{
    wifi_state *self = state;
    mclab_viterbi_destroy(self->viterbi);
    mclab_free(self->bits);
    mclab_free(self->coded);
    mclab_free(self);
}

float mclab_wifi_training(int carrier)
{
    static const char signs[] = "++++--++-+-++++++--++-+-++++0+--++-+-+-----++--+-+-++++--";
    return signs[carrier + 28] == '+' ? 1 : -1;
}

static void fill_preamble(frame_plan *plan)
{
    static const char short_signs[] = "+-+--+0--++++";
    const carrier_set *set = &plan->set;
    for (size_t i = 0; i < 2 * set->n_carriers; i++)
        set->training[i].re = mclab_wifi_training(set->numbers[i % set->n_carriers]);
    for (int n = 0; n < 16; n++) {
        double complex sum = 0;
        for (int k = -6; k <= 6; k++)
            sum += k ? (short_signs[k + 6] == '+' ? 1 : -1) * phasor(k * n / 16.0) : 0;
        plan->short_period[n] = to_cf32(sum * (1 + I) * sqrt(13.0 / 6) / 8);
    }
}

bool mclab_wifi_carriers(frame_plan *plan, carrier_set *set, size_t n_data, mclab_error *error)
{
    if (!mclab_plan_carriers(plan, set, n_data + 4, n_data, (int[]){-21, -7, 7, 21}, error))
        return false;
    memcpy(set->pilots, (float[]){1, 1, 1, -1}, 4 * sizeof(float));
    return true;
}

bool mclab_wifi_plan(frame_plan *self, const mclab_frame_format *format, size_t max_symbols,
                     size_t max_bytes, mclab_error *error)
{
    self->size = self->stride = 64;
    self->prefix = self->period = 16;
    self->guard = 32;
    self->n_training = 2;
    self->header_symbols = 1;
    self->max_symbols = max_symbols;
    self->max_bytes = max_bytes;
    self->max_payload = MAX_BYTES - CRC_BYTES;
    self->test_bytes = format->test_bytes;

    wifi_state *state = self->state = mclab_alloc(1, sizeof *state, error);
    if (!state ||
        !mclab_check_range("test_bytes", (double)format->test_bytes, 1, (double)self->max_payload,
                           error) ||
        !mclab_wifi_carriers(self, &self->set, DATA, error))
        return false;
    fill_preamble(self);
    for (size_t mode = 0; mode < WIFI_RATES; mode++)
        mclab_wifi_mode_init(state->modes + mode, rates[mode].qam, rates[mode].code, DATA, 16);
    self->header_places = state->modes[0].places;

    const size_t max_bits = SERVICE_BITS + 8 * max_bytes + 2 * (size_t)WIFI_MAX_CODED;
    state->viterbi = mclab_viterbi_create(max_bits, 8, error);
    state->bits = mclab_reserve(max_bits, 1, error);
    state->coded = mclab_reserve(2 * max_bits, 1, error);
    return state->viterbi && state->bits && state->coded;
}

static bool make_plan(frame_plan *self, const mclab_frame_format *format, mclab_error *error)
{
    unsigned mode = 0;
    while (mode < WIFI_RATES && rates[mode].mbps != format->rate_mbps)
        mode++;
    if (mode == WIFI_RATES)
        return mclab_fail(error, "rate_mbps must be 6, 9, 12, 18, 24, 36, 48 or 54, not %u",
                          format->rate_mbps);
    if (!mclab_wifi_plan(self, format, MAX_SYMBOLS, MAX_BYTES, error))
        return false;
    ((wifi_state *)self->state)->mode_to_send = mode;
    return true;
}

const frame_kind mclab_wifi_frame = {.traits = {.kind = MCLAB_FRAME_WIFI,
                                                .name = "wifi",
                                                .summary = "802.11a/g",
                                                .settings = "",
                                                .sending_settings = "rate_mbps test_bytes",
                                                .sample_rate = 20e6,
                                                .is_802_11 = true},
                                     .refines_channel = true,
                                     .plan = make_plan,
                                     .write_header = write_header,
                                     .read_header = mclab_wifi_read_header,
                                     .encode = mclab_wifi_encode,
                                     .decode = mclab_wifi_decode,
                                     .release = mclab_wifi_release,
                                     .examine = mclab_wifi_examine};
