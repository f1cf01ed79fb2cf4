/* A zero-forcing equalizer, stored by diagonals so that it runs along the carriers:
 *     out[i] = bias[i] + sum over d of (direct[d][i] R[j] + image[d][i] conj R[-j]),
 * where j = i + d stride, and indices wrap at N. */
#ifndef MCLAB_ADC_EQUALIZE_ZF_TABLE_H
#define MCLAB_ADC_EQUALIZE_ZF_TABLE_H

#include "base/dispatch.h"

#include <complex.h>
#include <mclab/adc.h>

enum {
    ZF_TILE = 16, /* carriers stored together: the widest vector */
    ZF_BATCH = 4  /* symbols that can share one pass over a table */
};

typedef struct {
    float re[ZF_TILE], im[ZF_TILE];
} zf_row;

/* For each tile of carriers, the rows are the bias, then direct and image for each diagonal. */
typedef struct {
    size_t size, n_diagonals, stride;
} zf_shape;

static inline size_t zf_rows_per_tile(const zf_shape *shape)
{
    return 1 + 2 * shape->n_diagonals;
}

static inline size_t zf_padded_size(const zf_shape *shape)
{
    return (shape->size + ZF_TILE - 1) / ZF_TILE * ZF_TILE;
}

static inline size_t zf_table_rows(const zf_shape *shape)
{
    return zf_padded_size(shape) / ZF_TILE * zf_rows_per_tile(shape);
}

/* An odd number of cache lines, so that the planes of the scratch fall into different sets. */
static inline size_t zf_plane_size(const zf_shape *shape)
{
    return ((zf_padded_size(shape) / ZF_TILE + 1) | 1) * ZF_TILE;
}

static inline size_t zf_mirror(const zf_shape *shape, size_t bin)
{
    return (shape->size - bin) % shape->size;
}

/* Row 0 is the bias; rows 1 + 2d and 2 + 2d are diagonal d. */
static inline double complex zf_get(const zf_shape *shape, const zf_row *table, size_t bin,
                                    size_t row)
{
    const zf_row *at = table + bin / ZF_TILE * zf_rows_per_tile(shape) + row;
    return at->re[bin % ZF_TILE] + (double)at->im[bin % ZF_TILE] * I;
}

/* Fills a table for a window that starts on first_lane. `gains` then scale each output.
 * Sets *singular if a pseudo-inverse was needed. */
bool mclab_zf_solve(const zf_shape *shape, const mclab_adc *adc, size_t first_lane,
                    const double complex *gains, zf_row *table, bool *singular, mclab_error *error);

/* When L divides N, starting `lanes` later is a cyclic shift in time, so it only turns phases. */
void mclab_zf_shift(const zf_shape *shape, const zf_row *table, size_t lanes, zf_row *shifted);

/* For up to ZF_BATCH symbols. `scratch` holds four planes for each. */
typedef void zf_apply_fn(const zf_shape *shape, const zf_row *table, const mclab_cf32 *const *in,
                         size_t n, float *scratch, mclab_cf32 *const *out);
DECLARE_PATHS(zf_apply_fn, mclab_zf_apply);

#endif
