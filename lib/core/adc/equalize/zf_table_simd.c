#include "adc/equalize/zf_table.h"
#include "base/vector.h"

/* Writes R[j] and conj R[-j] as four planes. Each repeats its start after its end, so that a vector
 * can begin at any bin. */
INLINE void spread(const mclab_cf32 *in, size_t size, size_t plane, float *re)
{
    float *im = re + plane, *mirror_re = im + plane, *mirror_im = mirror_re + plane;
    const vi backwards = (int)VF - 1 - vec_iota();
    size_t j = 0;
    for (; j + VF <= size; j += VF) {
        const vc x = vec_load_rails(in + j, VF);
        vec_store(re + j, x.re);
        vec_store(im + j, x.im);
        vec_store(mirror_re + size - j - (VF - 1), vec_permute(x.re, x.re, backwards));
        vec_store(mirror_im + size - j - (VF - 1), -vec_permute(x.im, x.im, backwards));
    }
    for (; j < size; j++) {
        re[j] = mirror_re[size - j] = in[j].re;
        im[j] = in[j].im;
        mirror_im[size - j] = -in[j].im;
    }
    mirror_re[0] = in[0].re;
    mirror_im[0] = -in[0].im;
    for (float *row = re; row < re + 4 * plane; row += plane)
        for (size_t i = 0; i < VF; i++)
            row[size + i] = row[i];
}

/* One vector of carriers, for `n` symbols that share each load of the table. */
INLINE void apply_at(const zf_shape *shape, const zf_row *table, const float *planes, size_t i,
                     size_t n, mclab_cf32 *const *out)
{
    const size_t plane = zf_plane_size(shape), at = i % ZF_TILE;
    const zf_row *row = table + i / ZF_TILE * zf_rows_per_tile(shape);
    vc sums[ZF_BATCH][2]; /* the direct and the image terms apart, which shortens the chains */
    UNROLLED
    for (size_t s = 0; s < n; s++) {
        sums[s][0] = (vc){vec_load(row->re + at), vec_load(row->im + at)};
        sums[s][1] = (vc){{0}, {0}};
    }
    for (size_t d = 0, j = i; d < shape->n_diagonals; d++) {
        UNROLLED
        for (size_t part = 0; part < 2; part++) {
            row++;
            const vf w_re = vec_load(row->re + at), w_im = vec_load(row->im + at);
            UNROLLED
            for (size_t s = 0; s < n; s++) {
                const float *x = planes + (4 * s + 2 * part) * plane + j;
                const vf x_re = vec_load(x), x_im = vec_load(x + plane);
                vc *sum = &sums[s][part];
                sum->re = (sum->re + w_re * x_re) - w_im * x_im;
                sum->im = (sum->im + w_re * x_im) + w_im * x_re;
            }
        }
        j += shape->stride;
        j -= j >= shape->size ? shape->size : 0;
    }
    UNROLLED
    for (size_t s = 0; s < n; s++)
        vec_store_rails(out[s] + i,
                        (vc){sums[s][0].re + sums[s][1].re, sums[s][0].im + sums[s][1].im},
                        shape->size - i);
}

INLINE void apply(zf_shape shape, const zf_row *table, const float *planes, size_t n,
                  mclab_cf32 *const *out)
{
    /* Where it can, it finishes one group before the next, whose inputs then stay in the cache. */
    const size_t span = shape.stride % VF == 0 ? shape.stride : shape.size;
    for (size_t first = 0; first < span; first += VF)
        for (size_t i = first; i < shape.size; i += span)
            apply_at(&shape, table, planes, i, n, out);
}

void ON_THIS_PATH(mclab_zf_apply)(const zf_shape *shape, const zf_row *table,
                                  const mclab_cf32 *const *in, size_t n, float *scratch,
                                  mclab_cf32 *const *out)
{
    enum { WAYS = VF == 16 ? ZF_BATCH : 2 }; /* as many as the registers hold */
    const size_t plane = zf_plane_size(shape);
    for (size_t done = 0, run; done < n; done += run) {
        run = n - done >= WAYS ? WAYS : 1;
        for (size_t s = 0; s < run; s++)
            spread(in[done + s], shape->size, plane, scratch + 4 * s * plane);
        if (run == WAYS)
            apply(*shape, table, scratch, WAYS, out + done);
        else
            apply(*shape, table, scratch, 1, out + done);
    }
}
