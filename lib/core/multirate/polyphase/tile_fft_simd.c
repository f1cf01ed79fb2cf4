#include "base/vector.h"
#include "multirate/polyphase/long_fft.h"

#include <math.h>

/* Turns (a, b) into (a - j b, a + j b). */
INLINE void quarter_butterfly(vf a, vf b, vf *minus, vf *plus)
{
    const vf swapped = vec_swap_rails(b);
    *minus = a + swapped * vec_pair(1, -1);
    *plus = a + swapped * vec_pair(-1, 1);
}

/* Writes every `step`-th of y. */
INLINE void dft4(vf a, vf b, vf c, vf d, vf *y, size_t step)
{
    y[0] = (a + c) + (b + d);
    y[2 * step] = (a + c) - (b + d);
    quarter_butterfly(a - c, b - d, &y[step], &y[3 * step]);
}

INLINE void dft8(const vf *x, vf *y)
{
    dft4(x[0] + x[4], x[1] + x[5], x[2] + x[6], x[3] + x[7], y, 2);
    vf even_minus, even_plus, odd_minus, odd_plus;
    const vf b = x[1] - x[5], d = x[3] - x[7];
    quarter_butterfly(x[0] - x[4], x[2] - x[6], &even_minus, &even_plus);
    quarter_butterfly(b - d, b + d, &odd_minus, &odd_plus);
    const float root = (float)M_SQRT1_2;
    y[1] = even_minus + root * odd_minus;
    y[5] = even_minus - root * odd_minus;
    y[3] = even_plus - root * odd_plus;
    y[7] = even_plus + root * odd_plus;
}

/* x times exp(-j 2 pi sixteenths / 16) */
INLINE vf turned(vf x, size_t sixteenths)
{
    static const float cosines[] = {1,  0.92387953F,  0.70710678F,  0.38268343F,
                                    0,  -0.38268343F, -0.70710678F, -0.92387953F,
                                    -1, -0.92387953F};
    const float sine = cosines[sixteenths < 4 ? 4 - sixteenths : sixteenths - 4];
    const vf cross = vec_swap_rails(x) * vec_pair(sine, -sine);
    return sixteenths == 0 ? x : sixteenths == 4 ? cross : cross + x * cosines[sixteenths];
}

INLINE void dft16(const vf *x, vf *y)
{
    vf z[16];
    UNROLLED
    for (size_t i = 0; i < 4; i++)
        dft4(x[i], x[i + 4], x[i + 8], x[i + 12], z + 4 * i, 1);
    UNROLLED
    for (size_t k = 0; k < 4; k++)
        dft4(z[k], turned(z[k + 4], k), turned(z[k + 8], 2 * k), turned(z[k + 12], 3 * k), y + k,
             4);
}

/* Bins k and radix - k share the products with the sums and differences of opposite points, which
 * replace x. Its roots are every `step`-th of `roots`. */
INLINE void dft_odd(vf *x, vf *y, const mclab_cf32 *roots, size_t step, size_t radix)
{
    y[0] = x[0];
    for (size_t i = 1; i <= radix / 2; i++) {
        const vf sum = x[i] + x[radix - i];
        x[radix - i] = x[i] - x[radix - i];
        x[i] = sum;
        y[0] += sum;
    }
    for (size_t k = 1; k <= radix / 2; k++) {
        vf cosines = x[0] + roots[k * step].re * x[1], sines = roots[k * step].im * x[radix - 1];
        for (size_t i = 2, turn = k; i <= radix / 2; i++) {
            turn += turn + k < radix ? k : k - radix;
            cosines += roots[turn * step].re * x[i];
            sines += roots[turn * step].im * x[radix - i];
        }
        quarter_butterfly(cosines, sines, &y[k], &y[radix - k]);
    }
}

/* Of size 2 or 4 times 3 or 5. Coprime factors need no twiddles between them (Good and Thomas). */
INLINE void dft_coprime(const vf *x, vf *y, const mclab_cf32 *roots, size_t even, size_t odd)
{
    const size_t size = even * odd;
    vf z[4][5];
    UNROLLED
    for (size_t i = 0; i < even; i++) {
        vf column[5];
        UNROLLED
        for (size_t j = 0; j < odd; j++)
            column[j] = x[(odd * i + even * j) % size];
        dft_odd(column, z[i], roots, even, odd);
    }
    UNROLLED
    for (size_t k = 0; k < size; k++) { /* the compiler shares the equal transforms */
        const size_t j = k % odd;
        vf bins[4] = {z[0][j] + z[1][j], z[0][j] - z[1][j]};
        if (even == 4)
            dft4(z[0][j], z[1][j], z[2][j], z[3][j], bins, 1);
        y[k] = bins[k % even];
    }
}

/* x and y are scratch for `radix` vectors. */
INLINE void butterfly(const mclab_cf32 *roots, const twiddle *twiddles, vf *points, size_t stride,
                      vf *x, vf *y, size_t radix)
{
    for (size_t i = 0; i < radix; i++)
        x[i] = points[i * stride];
    if (radix == 2) {
        y[0] = x[0] + x[1];
        y[1] = x[0] - x[1];
    }
    else if (radix == 4)
        dft4(x[0], x[1], x[2], x[3], y, 1);
    else if (radix == 8)
        dft8(x, y);
    else if (radix == 10 || radix == 12)
        dft_coprime(x, y, roots, radix == 10 ? 2 : 4, radix == 10 ? 5 : 3);
    else if (radix == 16)
        dft16(x, y);
    else
        dft_odd(x, y, roots, 1, radix);
    points[0] = y[0];
    for (size_t k = 1; k < radix; k++)
        points[k * stride] = twiddles
                                 ? y[k] * twiddles[k - 1].same[0] +
                                       vec_swap_rails(y[k]) * vec_load_pair(twiddles[k - 1].swapped)
                                 : y[k];
}

INLINE void run_pass(const fft_pass *pass, vf *points, size_t n, vf *x, vf *y, size_t radix)
{
    const size_t length = pass->length, stride = length / radix;
    const mclab_cf32 *roots = pass->roots;
    const twiddle *twiddles = pass->twiddles;
    if (!twiddles)
        __builtin_unreachable(); /* spares each butterfly the test */
    for (vf *run = points; run < points + n; run += length) {
        butterfly(roots, NULL, run, stride, x, y, radix);
        for (size_t i = 1; i < stride; i++)
            butterfly(roots, twiddles + i * (radix - 1), run + i, stride, x, y, radix);
    }
}

/* With a constant radix, the loops unroll and the scratch stays in registers. */
#define DEFINE_PASS(name, room, radix)                                                     \
    static __attribute__((noinline)) void name(const fft_pass *pass, vf *points, size_t n) \
    {                                                                                      \
        vf x[room], y[room];                                                               \
        run_pass(pass, points, n, x, y, radix);                                            \
    }

DEFINE_PASS(pass_of_2, 16, 2)
DEFINE_PASS(pass_of_3, 16, 3)
DEFINE_PASS(pass_of_4, 16, 4)
DEFINE_PASS(pass_of_5, 16, 5)
DEFINE_PASS(pass_of_7, 16, 7)
DEFINE_PASS(pass_of_8, 16, 8)
DEFINE_PASS(pass_of_10, 16, 10)
DEFINE_PASS(pass_of_12, 16, 12)
DEFINE_PASS(pass_of_16, 16, 16)
DEFINE_PASS(pass_of_prime, LARGEST_RADIX, pass->radix < 11 ? 11 : pass->radix | 1)

static void run_passes(const fft_pass *pass, const fft_pass *end, vf *points, size_t n)
{
    static void (*const by_radix[LARGEST_RADIX + 1])(const fft_pass *, vf *, size_t) = {
        [2] = pass_of_2, [3] = pass_of_3,   [4] = pass_of_4,   [5] = pass_of_5,  [7] = pass_of_7,
        [8] = pass_of_8, [10] = pass_of_10, [12] = pass_of_12, [16] = pass_of_16};
    for (; pass < end; pass++)
        (by_radix[pass->radix] ? by_radix[pass->radix] : pass_of_prime)(pass, points, n);
}

void ON_THIS_PATH(mclab_tile_fft)(const tile_fft *self, mclab_cf32 *tiles, size_t n_tiles)
{
    /* Once the runs fit the first-level cache, each is finished before the next is touched. */
    enum { CACHED = 32768 / sizeof(vf) };
    const fft_pass *first = self->passes, *end = first + self->n_passes, *small = first;
    const size_t n = n_tiles * self->size;
    while (small->length > CACHED)
        small++;
    run_passes(first, small, (vf *)tiles, n);
    const size_t piece = n <= CACHED ? n : small->length;
    for (size_t at = 0; at < n; at += piece)
        run_passes(small, end, (vf *)tiles + at, piece);
}

void ON_THIS_PATH(mclab_join_lanes)(const mclab_cf32 *tile, size_t size, const uint32_t *places,
                                    const mclab_cf32 *twiddles, mclab_cf32 *out)
{
    for (size_t k = 0; k < size; k += VC) {
        vf square[VC], x[16], y[16];
        UNROLLED
        for (size_t i = 0; i < VC; i++)
            square[i] = vec_complex_multiply(((const vf *)tile)[places[k + i]],
                                             ((const vf *)twiddles)[k + i]);
        vec_transpose(square);
        butterfly(NULL, NULL, square, 1, x, y, VC);
        UNROLLED
        for (size_t i = 0; i < VC; i++)
            vec_store(out + k + i * size, square[i]);
    }
}

void ON_THIS_PATH(mclab_tiles_to_streams)(const tile_fft *self, const mclab_cf32 *tiles, size_t n,
                                          const uint32_t *places, size_t n_places,
                                          mclab_cf32 *const *out, size_t offset)
{
    const size_t size = self->size;
    for (size_t i = 0; i < n_places; i++) {
        const vf *from = (const vf *)tiles + places[i];
        mclab_cf32 *to = out[i] + offset;
        size_t m = 0;
        for (; m + VC <= n; m += VC, from += size)
            vec_store(to + m, *from);
        if (m < n)
            vec_store_up_to(to + m, *from, 2 * (n - m));
    }
}

/* Writes a square of VC places and VC times. If `bounded`, nothing from out[room] on. */
INLINE void square_to_rows(const vf *tile, const uint32_t *places, size_t stride, mclab_cf32 *out,
                           size_t room, bool bounded)
{
    vf square[VC];
    UNROLLED
    for (size_t i = 0; i < VC; i++)
        square[i] = tile[places[i]];
    vec_transpose(square);
    UNROLLED
    for (size_t m = 0; m < VC; m++) {
        if (!bounded)
            vec_store(out + m * stride, square[m]);
        else if (m * stride < room)
            vec_store_up_to(out + m * stride, square[m], 2 * (room - m * stride));
    }
}

/* A row's last, partial vector runs into the next row, so it is written before that row's first. */
INLINE void tile_to_rows(const vf *tile, const uint32_t *places, size_t n_places, mclab_cf32 *out,
                         size_t room, bool bounded)
{
    const size_t whole = n_places / VC * VC;
    if (whole < n_places)
        square_to_rows(tile, places + whole, n_places, out + whole, room - whole, bounded);
    for (size_t i = 0; i < whole; i += VC)
        square_to_rows(tile, places + i, n_places, out + i, room - i, bounded);
}

void ON_THIS_PATH(mclab_tiles_to_rows)(const tile_fft *self, const mclab_cf32 *tiles, size_t n,
                                       const uint32_t *places, size_t n_places, mclab_cf32 *out)
{
    const size_t size = self->size, touched = VC * n_places + -n_places % VC;
    const vf *tile = (const vf *)tiles;
    for (size_t m = 0; m < n; m += VC, tile += size) {
        const size_t room = (n - m) * n_places;
        if (room >= touched)
            tile_to_rows(tile, places, n_places, out + m * n_places, room, false);
        else
            tile_to_rows(tile, places, n_places, out + m * n_places, room, true);
    }
}
