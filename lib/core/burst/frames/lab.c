/* The lab frame. Its header is a 32-bit counter and the low half of that counter's CRC.
 *
 * PRBS-23 has long lopsided stretches, which OFDM turns into peaks. So the bytes are whitened: a
 * fixed random pattern is added. The header's check is inverted to say so. Frames
 * of release 0.1.0 have neither, and are read too. */
#include "base/bits.h"
#include "base/numbers.h"
#include "base/object.h"
#include "burst/plan.h"

#include <mclab/adc_joint.h>
#include <mclab/coded_qam.h>
#include <mclab/prbs.h>
#include <mclab/random.h>

enum { MAX_SIZE = 8192, MAX_POINTS = 1 << 20, HEADER_BITS = 48, WHITENED = 0xFFFF };

typedef struct {
    mclab_qam qam;
    mclab_coded_qam *coded; /* or NULL */
    size_t n_points, n_bits;
    uint8_t *bits, *whitening;
    uint16_t *labels;
    float *weights;
    mclab_prbs start; /* of frame 0 */
} lab_state;

static uint32_t check_of(uint32_t counter)
{
    const uint8_t bytes[] = {(uint8_t)counter, (uint8_t)(counter >> 8), (uint8_t)(counter >> 16),
                             (uint8_t)(counter >> 24)};
    return mclab_crc32(bytes, sizeof bytes) & 0xFFFF;
}

static void describe(const frame_plan *plan, uint32_t counter, frame_content *content)
{
    *content = (frame_content){.n_symbols = plan->max_symbols,
                               .n_bytes = plan->max_bytes,
                               .prefix = plan->prefix,
                               .qam = ((const lab_state *)plan->state)->qam,
                               .counter = counter};
}

static bool read_header(frame_plan *plan, const mclab_cf32 *points, const float *weights,
                        frame_content *content)
{
    uint8_t bits[HEADER_BITS];
    if (!mclab_header_decode(plan, points, weights, HEADER_BITS, false, bits))
        return false;
    describe(plan, get_bits(bits, 32), content);
    content->scrambling = get_bits(bits + 32, 16) ^ check_of(content->counter);
    return content->scrambling == 0 || content->scrambling == WHITENED;
}

static void write_header(frame_plan *plan, frame_content *content, mclab_cf32 *points)
{
    uint8_t bits[HEADER_BITS];
    describe(plan, content->counter, content);
    put_bits(content->counter, 32, bits);
    content->scrambling = WHITENED;
    put_bits(check_of(content->counter) ^ WHITENED, 16, bits + 32);
    mclab_header_map(plan, bits, HEADER_BITS, false, points);
}

static void encode(frame_plan *plan, const frame_content *content, const uint8_t *bytes,
                   mclab_cf32 *points)
{
    const lab_state *self = plan->state;
    for (size_t i = 0; i < content->n_bytes; i++)
        unpack_byte(bytes[i] ^ (self->whitening[i] & content->scrambling), self->bits + 8 * i);
    memset(self->bits + 8 * content->n_bytes, 0, self->n_bits % 8);
    if (!self->coded) {
        mclab_qam_map_bits(&self->qam, self->bits, self->n_points, points);
        return;
    }
    mclab_coded_qam_encode(self->coded, self->bits, self->labels);
    mclab_qam_map(&self->qam, self->labels, self->n_points, points);
}

static void decode(frame_plan *plan, frame_content *content, const mclab_cf32 *points,
                   const float *weights, uint8_t *bytes)
{
    const lab_state *self = plan->state;
    if (self->coded) {
        for (size_t i = 0; i < self->n_points; i += plan->set.n_data)
            memcpy(self->weights + i, weights, plan->set.n_data * sizeof *weights);
        mclab_coded_qam_decode(self->coded, points, self->weights, self->bits);
    }
    else
        mclab_qam_slice_bits(&self->qam, points, self->n_points, self->bits);
    for (size_t i = 0; i < content->n_bytes; i++)
        bytes[i] =
            pack_byte(self->bits + 8 * i) ^ (self->whitening[i] & (uint8_t)content->scrambling);
}

/* Against the PRBS at the frame's counter. */
static uint64_t count_errors(const frame_plan *plan, const mclab_frame *frame)
{
    mclab_prbs prbs = ((const lab_state *)plan->state)->start;
    mclab_prbs_skip(&prbs, 8 * (uint64_t)frame->counter * frame->n_bytes);
    uint8_t expected[512];
    uint64_t errors = 0;
    for (size_t done = 0, run; done < frame->n_bytes; done += run) {
        run = mclab_min(sizeof expected, frame->n_bytes - done);
        mclab_prbs_packed(&prbs, run, expected);
        for (size_t i = 0; i < run; i++)
            errors += (uint64_t)__builtin_popcount(expected[i] ^ frame->payload[done + i]);
    }
    return errors;
}

static void release(void *state)
{
    lab_state *self = state;
    mclab_coded_qam_destroy(self->coded);
    mclab_free(self->bits);
    mclab_free(self->whitening);
    mclab_free(self->labels);
    mclab_free(self->weights);
    mclab_free(self);
}

static bool build_state(frame_plan *plan, const mclab_frame_format *format, mclab_error *error)
{
    lab_state *self = plan->state = mclab_alloc(1, sizeof *self, error);
    mclab_code code;
    if (!self || !mclab_prbs_init(&self->start, 23, 0, error) ||
        !mclab_qam_init(&self->qam, format->qam, error))
        return false;
    self->n_points = plan->max_symbols * plan->set.n_data;
    if (format->code &&
        !(mclab_code_init(&code, format->code, false, error) &&
          (self->coded = mclab_coded_qam_create(&self->qam, &code, self->n_points, 8, error))))
        return false;
    self->n_bits = self->coded ? mclab_coded_qam_bits(self->coded)
                               : self->n_points * mclab_qam_bits(&self->qam);
    plan->max_bytes = self->n_bits / 8;
    if (plan->max_bytes <= CRC_BYTES)
        return mclab_fail(error, "data_symbols leaves no room for a payload beside the CRC");
    plan->test_bytes = plan->max_payload = plan->max_bytes - CRC_BYTES;
    self->bits = mclab_alloc(self->n_bits, 1, error);
    self->labels = mclab_alloc(self->n_points, sizeof *self->labels, error);
    self->weights = mclab_alloc(self->n_points, sizeof *self->weights, error);
    self->whitening = mclab_alloc(plan->max_bytes, 1, error);
    if (!self->bits || !self->labels || !self->weights || !self->whitening)
        return false;
    /* The stream is part of the format. */
    const mclab_random random = mclab_random_stream(0, MCLAB_RANDOM_INTERLEAVER, 1);
    uint32_t *words = (uint32_t *)self->weights;
    mclab_random_words(&random, 0, (plan->max_bytes + 3) / 4, words);
    for (size_t i = 0; i < plan->max_bytes; i++)
        self->whitening[i] = (uint8_t)(words[i / 4] >> i % 4 * 8);
    return true;
}

/* Quadratic phases keep the peaks low. */
static void fill_short_period(frame_plan *plan)
{
    const int edge = (int)mclab_max(1, plan->set.n_carriers * plan->period / plan->size / 2);
    const double amplitude = sqrt((double)plan->set.n_carriers / (double)plan->size / (2 * edge));
    for (size_t n = 0; n < plan->period; n++) {
        double complex sum = 0;
        for (int k = -edge; k <= edge; k++)
            sum += k ? phasor(k * (double)n / (double)plan->period + k * k / (4.0 * edge)) : 0;
        plan->short_period[n] = to_cf32(amplitude * sum);
    }
}

static bool make_plan(frame_plan *self, const mclab_frame_format *format, mclab_error *error)
{
    const size_t size = format->fft_size,
                 active = format->active ? format->active : size * 13 / 32 * 2,
                 n_pilots = mclab_max(4, active / 32 * 2);
    if (!mclab_check_range("fft_size", (double)size, 16, MAX_SIZE, error) ||
        !mclab_check_range("prefix", (double)format->prefix, 4, (double)size, error) ||
        !mclab_check_range("active", (double)active, 8, (double)size - 1, error) ||
        !mclab_check_range("training_symbols", (double)format->training_symbols, 2, 64, error) ||
        !mclab_check_range("data_symbols", (double)format->data_symbols, 1,
                           floor(MAX_POINTS / (double)(active - n_pilots)), error))
        return false;
    if (active % 2)
        return mclab_fail(error, "active must be even, to leave DC free, not %zu", active);
    self->size = size;
    self->prefix = self->guard = format->prefix;
    self->period = mclab_max(16, size / 4);
    self->n_training = format->training_symbols;
    self->stride = size + format->prefix;
    self->max_symbols = format->data_symbols;

    int pilots[MAX_SIZE / 16];
    for (size_t i = 0; i < n_pilots / 2; i++) {
        pilots[n_pilots / 2 + i] = (int)((2 * i + 1) * active / (2 * n_pilots) + 1);
        pilots[n_pilots / 2 - 1 - i] = -pilots[n_pilots / 2 + i];
    }
    if (!mclab_plan_carriers(self, &self->set, active, active - n_pilots, pilots, error))
        return false;
    self->header_symbols = mclab_header_symbols(self, HEADER_BITS);
    for (size_t i = 0; i < n_pilots; i++)
        self->set.pilots[i] = -self->polarity[(i + 2) % PILOT_PERIOD];
    mclab_training_symbol(self->n_training * active, self->set.training);
    fill_short_period(self);
    return build_state(self, format, error);
}

const frame_kind mclab_lab_frame = {
    .traits = {.kind = MCLAB_FRAME_LAB,
               .name = "lab",
               .summary = "the laboratory's own frame",
               .settings = "fft_size prefix active qam code training_symbols data_symbols",
               .sending_settings = "",
               .is_numbered = true,
               .trains_lanes = true},
    .plan = make_plan,
    .write_header = write_header,
    .read_header = read_header,
    .encode = encode,
    .decode = decode,
    .count_errors = count_errors,
    .release = release};
