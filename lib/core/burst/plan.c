#include "burst/plan.h"

#include "base/object.h"

#include <mclab/prbs.h>
#include <string.h>
#include <zlib.h>

enum { MAX_HEADER_CODED = 2 * (MAX_HEADER_BITS + MCLAB_CODE_TAIL) };

uint32_t mclab_crc32(const uint8_t *bytes, size_t n)
{
    return (uint32_t)crc32_z(0, bytes, n);
}

bool mclab_plan_carriers(frame_plan *self, carrier_set *set, size_t n_carriers, size_t n_data,
                         const int *pilots, mclab_error *error)
{
    const size_t n_pilots = n_carriers - n_data;
    *set = (carrier_set){
        .n_carriers = n_carriers,
        .n_data = n_data,
        .numbers = mclab_alloc(n_carriers, sizeof *set->numbers, error),
        .bins = mclab_alloc(n_carriers, sizeof *set->bins, error),
        .pilots = mclab_alloc(n_pilots, sizeof *set->pilots, error),
        .training = mclab_alloc(self->n_training * n_carriers, sizeof *set->training, error)};
    if (!self->short_period)
        self->short_period = mclab_alloc(self->period, sizeof *self->short_period, error);
    if (!set->numbers || !set->bins || !set->pilots || !set->training || !self->short_period)
        return false;
    size_t data = 0, pilot = 0;
    for (int edge = (int)n_carriers / 2, k = -edge; k <= edge; k++) {
        if (pilot < n_pilots && k == pilots[pilot])
            set->numbers[n_data + pilot++] = k;
        else if (k)
            set->numbers[data++] = k;
    }
    for (size_t k = 0; k < n_carriers; k++)
        set->bins[k] = (uint32_t)(set->numbers[k] + (set->numbers[k] < 0 ? (int)self->size : 0));
    set->ofdm =
        mclab_ofdm_create(&(mclab_ofdm_layout){self->size, 0, set->numbers, n_carriers}, error);
    return set->ofdm != NULL;
}

bool mclab_plan_init(frame_plan *self, const mclab_frame_format *format, mclab_error *error)
{
    *self = (frame_plan){.kind = mclab_frame_kind_find(format->kind, error)};
    uint8_t bits[PILOT_PERIOD];
    mclab_prbs_bits(&(mclab_prbs){7, 4, 0x7F}, PILOT_PERIOD, bits);
    for (size_t i = 0; i < PILOT_PERIOD; i++)
        self->polarity[i] = bits[i] ? -1 : 1;
    return self->kind && mclab_code_init(&self->header_code, "1/2", true, error) &&
           (self->header_decoder = mclab_viterbi_create(MAX_HEADER_BITS, 8, error)) &&
           self->kind->plan(self, format, error) &&
           (self->header_points =
                mclab_alloc((self->header_symbols + SECOND_HEADER) * self->set.n_data,
                            sizeof *self->header_points, error));
}

static void release_set(carrier_set *set)
{
    mclab_ofdm_destroy(set->ofdm);
    mclab_free(set->numbers);
    mclab_free(set->bins);
    mclab_free(set->pilots);
    mclab_free(set->training);
}

void mclab_plan_release(frame_plan *self)
{
    if (self->state)
        self->kind->release(self->state);
    release_set(&self->set);
    release_set(&self->sequel);
    mclab_viterbi_destroy(self->header_decoder);
    mclab_free(self->short_period);
    mclab_free(self->header_points);
}

void mclab_plan_write_preamble(const frame_plan *self, mclab_cf32 *out)
{
    const carrier_set *set = &self->set;
    for (size_t i = 0; i < SHORT_PERIODS; i++, out += self->period)
        memcpy(out, self->short_period, self->period * sizeof *out);
    for (size_t t = 0; t < self->n_training; t++) {
        const size_t prefix = t ? self->stride - self->size : self->guard;
        mclab_ofdm_modulate(set->ofdm, set->training + t * set->n_carriers, 1, out + prefix);
        memcpy(out, out + self->size, prefix * sizeof *out);
        out += prefix + self->size;
    }
}

symbol_slot mclab_plan_symbol(const frame_plan *self, const frame_content *content, size_t index)
{
    const size_t length = self->prefix + self->size, data = first_data_symbol(self, content),
                 headers = self->header_symbols + SECOND_HEADER;
    symbol_slot slot = {.role = index < data ? MCLAB_SYMBOL_HEADER : MCLAB_SYMBOL_DATA,
                        .set = &self->set,
                        .body = preamble_length(self) + index * length + self->prefix,
                        .prefix = self->prefix,
                        .point = index * self->set.n_data,
                        .polarity = self->polarity[index % PILOT_PERIOD]};
    if (!content->has_sequel || index < headers)
        return slot;
    slot.set = &self->sequel;
    slot.body += length; /* the short symbol */
    if (index < data) {
        slot.role = MCLAB_SYMBOL_TRAINING;
        return slot;
    }
    /* The training has no pilots, so their polarity goes on from the second header. Their pattern
     * moves by one place in each symbol. */
    const size_t n = index - data;
    slot.prefix = content->prefix;
    slot.body -= (n + 1) * (self->prefix - content->prefix);
    slot.point = headers * self->set.n_data + n * self->sequel.n_data;
    slot.polarity = self->polarity[(headers + n) % PILOT_PERIOD];
    slot.pilot_shift = n % (self->sequel.n_carriers - self->sequel.n_data);
    return slot;
}

void mclab_plan_fill_symbol(const symbol_slot *slot, const mclab_cf32 *points, mclab_cf32 *carriers)
{
    const carrier_set *set = slot->set;
    if (slot->role == MCLAB_SYMBOL_TRAINING) {
        memcpy(carriers, set->training, set->n_carriers * sizeof *carriers);
        return;
    }
    memcpy(carriers, points + slot->point, set->n_data * sizeof *carriers);
    for (size_t k = set->n_data; k < set->n_carriers; k++)
        carriers[k] = (mclab_cf32){pilot_of(slot, k - set->n_data), 0};
}

size_t mclab_header_symbols(const frame_plan *self, size_t n_bits)
{
    return (mclab_code_length(&self->header_code, n_bits) - 1) / self->set.n_data + 1;
}

/* The data carrier of a header symbol's coded bit k. */
static size_t header_place(const frame_plan *self, size_t k)
{
    return self->header_places ? self->header_places[k] : k;
}

/* A repeated header is whitened, since a small counter would give a tall peak. */
static float header_sign(const frame_plan *self, size_t k)
{
    return self->header_places
               ? 1
               : copysignf(1, self->set.training[k % (2 * self->set.n_carriers)].im);
}

void mclab_header_map(const frame_plan *self, const uint8_t *bits, size_t n_bits, bool on_q,
                      mclab_cf32 *points)
{
    const size_t n_coded = mclab_code_length(&self->header_code, n_bits), n = self->set.n_data;
    uint8_t coded[MAX_HEADER_CODED];
    mclab_code_encode(&self->header_code, bits, n_bits, coded);
    for (size_t first = 0; first < n_coded; first += n)
        for (size_t k = 0; k < n; k++) {
            const float level =
                (coded[(first + k) % n_coded] ? 1.F : -1.F) * header_sign(self, first + k);
            points[first + header_place(self, k)] =
                (mclab_cf32){on_q ? 0 : level, on_q ? level : 0};
        }
}

bool mclab_header_decode(const frame_plan *self, const mclab_cf32 *points, const float *weights,
                         size_t n_bits, bool on_q, uint8_t *bits)
{
    const size_t n_coded = mclab_code_length(&self->header_code, n_bits), n = self->set.n_data;
    float soft[MAX_HEADER_CODED] = {0}, agreement = 0, total = 0;
    for (size_t first = 0, bit = 0; first < n_coded; first += n)
        for (size_t k = 0; k < n; k++, bit = bit + 1 < n_coded ? bit + 1 : 0) {
            const size_t place = header_place(self, k);
            const mclab_cf32 z = points[first + place];
            soft[bit] += (on_q ? z.im : z.re) * weights[place] * header_sign(self, first + k);
        }
    uint8_t coded[MAX_HEADER_CODED];
    mclab_viterbi_decode(self->header_decoder, &self->header_code, soft, n_bits, bits);
    mclab_code_encode(&self->header_code, bits, n_bits, coded);
    for (size_t k = 0; k < n_coded; k++) {
        agreement += (float)(2 * coded[k] - 1) * soft[k];
        total += fabsf(soft[k]);
    }
    mclab_header_map(self, bits, n_bits, on_q,
                     self->header_points + (on_q ? self->header_symbols * n : 0));
    /* The best codeword for noise reaches about 0.8, and the right one 0.96 at an SNR of 0 dB. */
    return agreement > 0.88F * total;
}
