#include "base/object.h"

#include <mclab/coded_qam.h>
#include <mclab/random.h>
#include <string.h>

/* Points between the bits that a label would hold without the interleaver. It is about the length
 * over which the decoder weighs its paths, so one bad point hits no path twice. */
enum { BIT_SPACING = 37 };

struct mclab_coded_qam {
    mclab_qam qam;
    mclab_code code;
    size_t n_points, n_coded, n_bits; /* n_coded includes a bit or so of padding */
    uint32_t *places; /* of each coded bit: its bit of the label times n_points, plus its point */
    uint8_t *coded, *planes;
    float *soft_planes, *soft;
    mclab_viterbi *decoder;
};

/* Fisher and Yates's shuffle. Its seed is part of the format. */
static void shuffle(uint32_t *order, size_t n)
{
    const mclab_random random = mclab_random_stream(0, MCLAB_RANDOM_INTERLEAVER, 0);
    mclab_random_words(&random, 0, n, order);
    for (size_t i = 0; i < n; i++) {
        const size_t j = (size_t)((uint64_t)order[i] * (i + 1) >> 32);
        order[i] = order[j];
        order[j] = (uint32_t)i;
    }
}

static void interleave(mclab_coded_qam *self)
{
    const size_t per_label = mclab_qam_bits(&self->qam), n = self->n_points;
    uint32_t *order = (uint32_t *)self->soft;
    shuffle(order, n);
    for (size_t i = 0; i < self->n_coded; i++) {
        const size_t lane = i % per_label, point = (i / per_label + lane * BIT_SPACING) % n;
        self->places[i] = (uint32_t)((lane + point) % per_label * n + order[point]);
    }
}

static bool build(mclab_coded_qam *self, unsigned soft_bits, mclab_error *error)
{
    if (!mclab_check_range("the number of points in a codeword", (double)self->n_points, 1,
                           MCLAB_CODE_MAX_BITS, error))
        return false;
    const size_t n = self->n_coded = self->n_points * mclab_qam_bits(&self->qam);
    self->n_bits = mclab_code_capacity(&self->code, n);
    if (!(self->decoder = mclab_viterbi_create(self->n_bits, soft_bits, error)))
        return false;
    self->places = mclab_alloc(n, sizeof *self->places, error);
    self->coded = mclab_alloc(2 * n, 1, error);
    self->soft = mclab_alloc(2 * n, sizeof *self->soft, error);
    if (!self->places || !self->coded || !self->soft)
        return false;
    self->planes = self->coded + n;
    self->soft_planes = self->soft + n;
    interleave(self);
    return true;
}

mclab_coded_qam *mclab_coded_qam_create(const mclab_qam *qam, const mclab_code *code,
                                        size_t n_points, unsigned soft_bits, mclab_error *error)
{
    mclab_coded_qam *self = mclab_alloc_object(sizeof *self, error);
    if (!self)
        return NULL;
    *self = (mclab_coded_qam){.qam = *qam, .code = *code, .n_points = n_points};
    if (build(self, soft_bits, error))
        return self;
    mclab_coded_qam_destroy(self);
    return NULL;
}

void mclab_coded_qam_destroy(mclab_coded_qam *self)
{
    if (!self)
        return;
    mclab_viterbi_destroy(self->decoder);
    mclab_free(self->places);
    mclab_free(self->coded);
    mclab_free(self->soft);
    mclab_free(self);
}

size_t mclab_coded_qam_bits(const mclab_coded_qam *self)
{
    return self->n_bits;
}

void mclab_coded_qam_encode(mclab_coded_qam *self, const uint8_t *bits, uint16_t *labels)
{
    const mclab_coded_qam at = *self; /* a copy cannot alias the bytes */
    mclab_code_encode(&at.code, bits, at.n_bits, at.coded);
    for (size_t i = 0; i < at.n_coded; i++)
        at.planes[at.places[i]] = at.coded[i];
    memset(labels, 0, at.n_points * sizeof *labels);
    for (size_t first = 0; first < at.n_coded; first += at.n_points)
        for (size_t i = 0; i < at.n_points; i++)
            labels[i] = (uint16_t)(labels[i] << 1 | at.planes[first + i]);
}

void mclab_coded_qam_decode(mclab_coded_qam *self, const mclab_cf32 *points, const float *weights,
                            uint8_t *bits)
{
    const mclab_coded_qam at = *self;
    mclab_qam_soft(&at.qam, points, weights, at.n_points, at.soft_planes);
    for (size_t i = 0; i < at.n_coded; i++)
        at.soft[i] = at.soft_planes[at.places[i]];
    mclab_viterbi_decode(at.decoder, &at.code, at.soft, at.n_bits, bits);
}
