#include "theory/common/rail_problem.h"
#include "theory/common/gray_thresholds.h"

/* From the received level to a threshold, in the direction away from the sent level. */
static double margin(const rail_signal *rail, unsigned level, unsigned threshold)
{
    const double levels = ldexp(1, (int)rail->bits);
    const double upwards =
        2.0 * threshold - levels - rail->own * (2.0 * level + 1 - levels) - rail->shift;
    return threshold > level ? upwards : -upwards;
}

double mclab_exact_rail_errors(sign_sum *workspace, const rail_signal *rail,
                               const sign_terms *signs, double deviation)
{
    if (signs->n == 0)
        return mclab_gaussian_rail_errors(rail, deviation);
    const unsigned levels = 1U << rail->bits;
    double nearest = INFINITY, errors = 0;
    for (unsigned level = 0; level < levels; level++)
        for (unsigned threshold = 1; threshold < levels; threshold++)
            nearest = fmin(nearest, fabs(margin(rail, level, threshold)));
    mclab_sign_sum_prepare(workspace, signs, deviation, nearest);
    for (unsigned level = 0; level < levels; level++)
        for (unsigned threshold = 1; threshold < levels; threshold++)
            errors += crossing_weight(level, threshold) *
                      mclab_sign_sum_tail(workspace, margin(rail, level, threshold));
    return errors / levels;
}

double mclab_gaussian_rail_errors(const rail_signal *rail, double deviation)
{
    const unsigned levels = 1U << rail->bits;
    double errors = 0;
    for (unsigned level = 0; level < levels; level++)
        errors += mclab_rail_errors(
            rail->bits, level, rail->own * (2.0 * level + 1 - levels) + rail->shift, deviation);
    return errors / levels;
}
