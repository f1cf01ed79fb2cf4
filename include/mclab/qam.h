/* Gray-coded PAM and rectangular QAM with unit mean energy.
 *
 * A label's high bits choose the level on I and its low bits the level on Q. On each rail the
 * levels ascend in the order of the reflected Gray code, as in 802.11a: 00, 01, 11, 10. */
#ifndef MCLAB_QAM_H
#define MCLAB_QAM_H

#include <mclab/simd.h>

MCLAB_BEGIN_DECLS

enum { MCLAB_QAM_MAX_BITS = 12 };

/* A plain value without state. */
typedef struct {
    unsigned bits_i, bits_q;
    float half_spacing; /* the levels are its odd multiples */
    mclab_simd path;
} mclab_qam;

/* Fills *self. `name` is a number of points, such as "16", or the levels on I and Q, such as "4x2"
 * or "32x1". A number that is not a square gets twice as many levels on I as on Q. */
MCLAB_API bool mclab_qam_init(mclab_qam *self, const char *name, mclab_error *error);

/* The bits that one point carries. */
static inline unsigned mclab_qam_bits(const mclab_qam *self)
{
    return self->bits_i + self->bits_q;
}

/* Writes the point of each of n labels. A label's bits above mclab_qam_bits() are ignored. */
MCLAB_API void mclab_qam_map(const mclab_qam *self, const uint16_t *labels, size_t n,
                             mclab_cf32 *points);

/* Writes the label of the point nearest to each of n values. A rail that is NaN gets its lowest
 * level. */
MCLAB_API void mclab_qam_slice(const mclab_qam *self, const mclab_cf32 *points, size_t n,
                               uint16_t *labels);

/* Writes n points from n mclab_qam_bits() bytes, each of which holds one bit in its lowest place.
 * A label's highest bit comes first. */
MCLAB_API void mclab_qam_map_bits(const mclab_qam *self, const uint8_t *bits, size_t n,
                                  mclab_cf32 *points);

/* Writes the bits of the point nearest to each of n values, one in a byte and the highest first. */
MCLAB_API void mclab_qam_slice_bits(const mclab_qam *self, const mclab_cf32 *points, size_t n,
                                    uint8_t *bits);

/* Soft decisions, positive for a 1: each bit's distance from its nearest threshold, times the
 * point's weight unless `weights` is NULL. soft[b * n + i] is bit b of point i, with the highest
 * bit first. */
MCLAB_API void mclab_qam_soft(const mclab_qam *self, const mclab_cf32 *points, const float *weights,
                              size_t n, float *soft);

MCLAB_END_DECLS
#endif
