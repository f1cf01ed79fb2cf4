#include "base/vector.h"
#include "multirate/halfband/split.h"
#include "multirate/tree/subtrees.h"

INLINE void copy_rows(row *to, const row *from, size_t n)
{
    UNROLLED
    for (size_t i = 0; i < n * SUBTREES; i += VC)
        vec_store((mclab_cf32 *)to + i, vec_load((const mclab_cf32 *)from + i));
}

INLINE void split_rows(const stage *node, row *history, const float signs[2], row *in, size_t n_out,
                       row *lower, row *upper, size_t pairs, bool fixed)
{
    enum { WAYS = VF == 16 ? 4 : 2 }; /* neighbouring outputs share their loads */
    const size_t kept = 4 * pairs - 2;
    splitter split;
    vf taps[MAX_FIXED_PAIRS];
    load_splitter(&split, taps, node,
                  vec_select((vec_iota() & 2) == 0, vec_splat(signs[0]), vec_splat(signs[1])),
                  pairs, fixed);
    copy_rows(in - kept, history, kept);
    copy_rows(history, in + 2 * n_out - kept, kept);
    for (size_t k = 0; k < SUBTREES; k += VC) {
        for (size_t m = 0; m < n_out; m += WAYS) {
            branches out[WAYS];
            UNROLLED
            for (size_t way = 0; way < WAYS; way++) {
                const row *at = in + 2 * (m + way);
                vf sums[2] = {{0}, {0}};
                UNROLLED
                for (size_t j = 0; j < 2 * pairs; j += 2) {
                    add_tap(&split, j, vec_load((at - 2 * j)->of + k), sums);
                    add_tap(&split, j + 1, vec_load((at - 2 * j - 2)->of + k), sums);
                }
                out[way] = branches_of(&split, sums, vec_load((at + 1 - 2 * pairs)->of + k), 1);
            }
            UNROLLED
            for (size_t way = 0; way < WAYS; way++) {
                vec_store(lower[m + way].of + k, out[way].lower);
                vec_store(upper[m + way].of + k, out[way].upper);
            }
        }
    }
}

void ON_THIS_PATH(mclab_split_rows)(const stage *node, row *history, const float signs[2], row *in,
                                    size_t n_out, row *lower, row *upper)
{
    switch (node->n_pairs) {
        WITH_UP_TO_SIX_PAIRS(split_rows, node, history, signs, in, n_out, lower, upper);
    default:
        split_rows(node, history, signs, in, n_out, lower, upper, node->n_pairs, false);
    }
}

void ON_THIS_PATH(mclab_to_rows)(mclab_cf32 *const *columns, size_t n_columns, size_t n,
                                 mclab_cf32 *rows, size_t stride)
{
    for (size_t m = 0; m < n; m += VC)
        for (size_t k = 0; k < n_columns; k += VC) {
            vf square[VC];
            UNROLLED
            for (size_t i = 0; i < VC; i++)
                square[i] = vec_load(columns[k + i] + m);
            vec_transpose(square);
            UNROLLED
            for (size_t i = 0; i < VC; i++)
                if (m + i < n)
                    vec_store(rows + (m + i) * stride + k, square[i]);
        }
}

void ON_THIS_PATH(mclab_to_columns)(const row *rows, size_t n, const mclab_cf32 *factors,
                                    mclab_cf32 *const *columns)
{
    for (size_t k = 0; k < SUBTREES; k += VC)
        for (size_t m = 0; m < n; m += VC) {
            const vf factor = vec_load(factors + m % QUARTER_PERIOD);
            vf square[VC];
            UNROLLED
            for (size_t i = 0; i < VC; i++)
                square[i] = vec_load(rows[m + i].of + k);
            vec_transpose(square);
            UNROLLED
            for (size_t i = 0; i < VC; i++)
                vec_store_up_to(columns[k + i] + m, vec_complex_multiply(square[i], factor),
                                2 * (n - m));
        }
}
