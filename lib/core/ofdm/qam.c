#include "base/object.h"
#include "ofdm/qam_paths.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

/* Labels between bits and points: 1 kB of stack, and enough that a call's cost does not show. */
enum { CHUNK = 512 };

/* Reads a power of two and moves past it. Returns its logarithm, or -1. */
static int read_bits(const char **text)
{
    if (!isdigit((unsigned char)**text))
        return -1;
    char *end;
    const unsigned long count = strtoul(*text, &end, 10);
    *text = end;
    return mclab_is_power_of_two(count) ? __builtin_ctzl(count) : -1;
}

bool mclab_qam_init(mclab_qam *self, const char *name, mclab_error *error)
{
    const char *text = name;
    int bits_i = read_bits(&text), bits_q = bits_i / 2;
    if (*text == 'x' || *text == 'X') {
        text++;
        bits_q = read_bits(&text);
    }
    else {
        bits_i -= bits_q;
    }
    const int bits = bits_i + bits_q;
    if (*text || bits_i < 0 || bits_q < 0 || bits < 1 || bits > MCLAB_QAM_MAX_BITS)
        return mclab_fail(error,
                          "qam must be a power of two from 2 to 4096, such as 16, or levels on I "
                          "and Q, such as 4x2, not '%.40s'",
                          name);
    /* M levels at the odd integers have a mean square of (M^2 - 1) / 3. */
    const double energy = (ldexp(1, 2 * bits_i) + ldexp(1, 2 * bits_q) - 2) / 3;
    *self = (mclab_qam){(unsigned)bits_i, (unsigned)bits_q, (float)(1 / sqrt(energy)),
                        mclab_simd_current()};
    return mclab_simd_check_environment(error);
}

static float level_of(unsigned gray, unsigned bits, float half_spacing)
{
    const unsigned top = (1U << bits) - 1;
    unsigned index = 0;
    for (gray &= top; gray; gray >>= 1)
        index ^= gray;
    return ((float)(2 * index) - (float)top) * half_spacing;
}

static unsigned gray_of(float level, unsigned bits, float half_spacing)
{
    const float levels = (float)(1U << bits);
    const float place = level * (0.5F / half_spacing) + levels / 2;
    const unsigned index = (unsigned)fminf(fmaxf(place, 0), levels - 1);
    return index ^ index >> 1;
}

void mclab_qam_map_generic(const mclab_qam *self, const uint16_t *labels, size_t n,
                           mclab_cf32 *points)
{
    for (size_t i = 0; i < n; i++) {
        points[i].re = level_of(labels[i] >> self->bits_q, self->bits_i, self->half_spacing);
        points[i].im = level_of(labels[i], self->bits_q, self->half_spacing);
    }
}

void mclab_qam_slice_generic(const mclab_qam *self, const mclab_cf32 *points, size_t n,
                             uint16_t *labels)
{
    for (size_t i = 0; i < n; i++)
        labels[i] =
            (uint16_t)(gray_of(points[i].re, self->bits_i, self->half_spacing) << self->bits_q |
                       gray_of(points[i].im, self->bits_q, self->half_spacing));
}

void mclab_qam_map(const mclab_qam *self, const uint16_t *labels, size_t n, mclab_cf32 *points)
{
    PICK_PATH(self->path, mclab_qam_map)(self, labels, n, points);
}

void mclab_qam_slice(const mclab_qam *self, const mclab_cf32 *points, size_t n, uint16_t *labels)
{
    PICK_PATH(self->path, mclab_qam_slice)(self, points, n, labels);
}

void mclab_qam_map_bits(const mclab_qam *self, const uint8_t *bits, size_t n, mclab_cf32 *points)
{
    const unsigned per_label = mclab_qam_bits(self);
    uint16_t labels[CHUNK];
    for (size_t done = 0; done < n; done += CHUNK) {
        const size_t run = mclab_min(CHUNK, n - done);
        for (size_t i = 0; i < run; i++) {
            unsigned label = 0;
            for (unsigned b = 0; b < per_label; b++)
                label = label << 1 | (*bits++ & 1U);
            labels[i] = (uint16_t)label;
        }
        mclab_qam_map(self, labels, run, points + done);
    }
}

void mclab_qam_slice_bits(const mclab_qam *self, const mclab_cf32 *points, size_t n, uint8_t *bits)
{
    const unsigned per_label = mclab_qam_bits(self);
    uint16_t labels[CHUNK];
    for (size_t done = 0; done < n; done += CHUNK) {
        const size_t run = mclab_min(CHUNK, n - done);
        mclab_qam_slice(self, points + done, run, labels);
        for (size_t i = 0; i < run; i++)
            for (unsigned b = per_label; b-- > 0;)
                *bits++ = labels[i] >> b & 1;
    }
}

/* The Gray code is reflected, so each bit folds the rail once more. */
void mclab_qam_soft_generic(const mclab_qam *self, const mclab_cf32 *points, const float *weights,
                            size_t n, float *soft)
{
    for (size_t i = 0; i < 2 * n; i++) {
        const unsigned bits = i % 2 ? self->bits_q : self->bits_i, first = i % 2 ? self->bits_i : 0;
        float distance = ((const float *)points)[i];
        for (unsigned b = 0; b < bits; b++) {
            soft[(first + b) * n + i / 2] = distance * (weights ? weights[i / 2] : 1);
            distance = (float)(1U << (bits - 1 - b)) * self->half_spacing - fabsf(distance);
        }
    }
}

void mclab_qam_soft(const mclab_qam *self, const mclab_cf32 *points, const float *weights, size_t n,
                    float *soft)
{
    PICK_PATH(self->path, mclab_qam_soft)(self, points, weights, n, soft);
}
