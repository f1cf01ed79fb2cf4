#include "base/vector_math.h"
#include "channel/amplifier_paths.h"

INLINE vc gain_of(mclab_amplifier_model model, float smoothness, vf u)
{
    if (model == MCLAB_AMPLIFIER_SALEH) {
        const vc turn = vec_turn((float)SALEH_ALPHA * u / (1 + (float)SALEH_BETA * u));
        return (vc){turn.re / (1 + u), turn.im / (1 + u)};
    }
    if (model == MCLAB_AMPLIFIER_RAPP && smoothness == 2) { /* the usual one needs only roots */
        const vf larger = vec_max(u, vec_splat(1)), ratio = vec_select(u < 1, u, 1 / larger);
        return (vc){1 / vec_sqrt(larger * vec_sqrt(1 + ratio * ratio)), {0}};
    }
    vf gain = 1 / vec_sqrt(vec_max(u, vec_splat(1)));
    if (model == MCLAB_AMPLIFIER_RAPP) {
        const vf rounding = vec_exp(-smoothness * vec_abs(vec_log(vec_max(u, vec_splat(1e-30F)))));
        gain *= vec_exp(vec_log(1 + rounding) * (-0.5F / smoothness));
    }
    return (vc){gain, {0}};
}

void ON_THIS_PATH(mclab_amplify)(const mclab_amplifier *self, const mclab_cf32 *in, size_t n,
                                 mclab_cf32 *out)
{
    const mclab_amplifier_model model = self->model;
    const float scale = (float)(1 / self->saturation_power), smoothness = (float)self->smoothness;
    const vc output_scale = {vec_splat(self->scale.re), vec_splat(self->scale.im)};
    for (size_t i = 0; i < n; i += VF) {
        const vc x = vec_load_rails(in + i, n - i);
        vec_store_rails(
            out + i,
            vec_product(vec_product(x, output_scale),
                        gain_of(model, smoothness, (x.re * x.re + x.im * x.im) * scale)),
            n - i);
    }
}
