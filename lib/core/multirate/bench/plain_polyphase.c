/* What a user could write: a polyphase filter of four taps a branch at two samples per spacing,
 * which the compiler vectorizes for this processor. A batched FFTW plan follows it. */
#include <stddef.h>

/* `in` and `taps` are floats, with each tap twice; a row has 2 n of them. */
void plain_fold(const float *restrict in, const float *restrict taps, size_t n, size_t n_rows,
                float *restrict rows)
{
    const size_t row = 2 * n;
    for (size_t m = 0; m < n_rows; m++, in += n, rows += row)
        for (size_t i = 0; i < row; i++)
            rows[i] = in[i] * taps[i] + in[i + row] * taps[i + row] +
                      in[i + 2 * row] * taps[i + 2 * row] + in[i + 3 * row] * taps[i + 3 * row];
}
