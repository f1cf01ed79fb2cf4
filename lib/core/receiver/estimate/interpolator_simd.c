#include "base/vector.h"
#include "receiver/estimate/interpolator.h"

void ON_THIS_PATH(mclab_weigh_groups)(const float *weights, const uint32_t *starts, size_t n_groups,
                                      size_t window, const mclab_cf32 *columns,
                                      mclab_cf32 *carriers)
{
    enum { VECTORS = GROUP / VF };
    for (size_t g = 0; g < n_groups; g++) {
        const mclab_cf32 *in = columns + starts[g];
        vc sums[VECTORS] = {{{0}, {0}}};
        for (size_t m = 0; m < window; m++, weights += GROUP) {
            UNROLLED
            for (size_t v = 0; v < VECTORS; v++) {
                const vf weight = vec_load(weights + v * VF);
                sums[v].re += weight * in[m].re;
                sums[v].im += weight * in[m].im;
            }
        }
        UNROLLED
        for (size_t v = 0; v < VECTORS; v++)
            vec_store_rails(carriers + g * GROUP + v * VF, sums[v], VF);
    }
}
