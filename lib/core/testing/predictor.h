// One call for each kind of predictor.
#ifndef MCLAB_TESTING_PREDICTOR_H
#define MCLAB_TESTING_PREDICTOR_H

#include "testing/link.h"
#include "testing/sampler.h"

#include <mclab/predictor.h>

inline auto make_predictor(const mclab_link_config &config, mclab_prediction method)
{
    return own(mclab_predictor_create, mclab_predictor_destroy, &config, method);
}

inline double predict(const mclab_link_config &config, mclab_prediction method, double ebn0_db)
{
    double ber;
    checked(mclab_predictor_ber, make_predictor(config, method).get(), ebn0_db, &ber, nullptr);
    return ber;
}

inline mean_of sample(const mclab_link_config &config, mclab_prediction method, double ebn0_db,
                      uint64_t runs)
{
    mclab_run_sums sums{};
    checked(mclab_predictor_sample, make_predictor(config, method).get(), ebn0_db, 0, runs, &sums);
    return {double(runs), sums.sum, sums.squares};
}

#endif
