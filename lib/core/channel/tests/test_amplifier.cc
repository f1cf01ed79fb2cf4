#include "testing/testing.h"

#include <mclab/amplifier.h>

namespace {

mclab_amplifier make_amplifier(mclab_amplifier_model model, double backoff_db,
                               bool at_output = false)
{
    const mclab_amplifier_config config{model, backoff_db, at_output, 1, 3, false};
    mclab_amplifier amplifier;
    checked(mclab_amplifier_init, &amplifier, &config);
    return amplifier;
}

cvector amplify(const mclab_amplifier &amplifier, const cvector &x)
{
    const auto make = [&] {
        return [&](const cf *in, size_t n, cf *out) {
            mclab_amplifier_process(&amplifier, samples(in), n, samples(out));
            return n;
        };
    };
    return however_split<cf>(x, make, same_size);
}

} // namespace

TEST(amplifier_follows_its_curves)
{
    auto x = white_noise(1000);
    x[0] = 0;
    x[1] = 300;
    const auto clipped = amplify(make_amplifier(MCLAB_AMPLIFIER_CLIPPER, 0), x);
    const auto rapp = amplify(make_amplifier(MCLAB_AMPLIFIER_RAPP, 0), x),
               saleh = amplify(make_amplifier(MCLAB_AMPLIFIER_SALEH, 0), x);
    for (size_t i = 0; i < x.size(); i++) {
        const double r = std::abs(x[i]), phase = arg(x[i]),
                     t = r / std::sqrt(1.1517); // in Saleh's own units
        CHECK_BELOW(1e-6, std::abs(cd(clipped[i]) - std::polar(std::min(r, 1.0), phase)));
        CHECK_BELOW(1e-6, std::abs(cd(rapp[i]) -
                                   std::polar(r / std::pow(1 + std::pow(r, 6), 1 / 6.0), phase)));
        CHECK_BELOW(1e-6, std::abs(cd(saleh[i]) -
                                   std::polar(r / (1 + 1.1517 * t * t),
                                              phase + 4.0033 * t * t / (1 + 9.1040 * t * t))));
    }
}

TEST(amplifier_reports_the_clippers_closed_forms)
{
    for (const double db : {-10.0, 2.0, 9.0}) {
        const auto amplifier = make_amplifier(MCLAB_AMPLIFIER_CLIPPER, db);
        const double b = std::pow(10, db / 10), power = 1 - std::exp(-b);
        const double gain = power + std::sqrt(M_PI * b) / 2 * std::erfc(std::sqrt(b));
        CHECK_NEAR(gain, amplifier.gain_re, 1e-11);
        CHECK_NEAR(power - gain * gain, amplifier.distortion, 1e-11);
        CHECK_NEAR(10 * std::log10(b / power), amplifier.obo_db, 1e-9);
        CHECK_NEAR(db, make_amplifier(MCLAB_AMPLIFIER_CLIPPER, amplifier.obo_db, true).ibo_db,
                   1e-7);
    }
    CHECK_REFUSED("cannot be below", make_amplifier(MCLAB_AMPLIFIER_SALEH, 0.5, true));
}

TEST(amplifier_reports_what_a_gaussian_signal_meets)
{
    const auto x = white_noise(40000);
    const auto n = double(x.size());
    for (const auto model : {MCLAB_AMPLIFIER_RAPP, MCLAB_AMPLIFIER_SALEH}) {
        const auto amplifier = make_amplifier(model, 3, true);
        const auto y = amplify(amplifier, x);
        cd correlation = 0;
        double distortion = 0, squares = 0;
        for (size_t i = 0; i < x.size(); i++) {
            const cd rest = cd(y[i]) - cd(amplifier.gain_re, amplifier.gain_im) * cd(x[i]);
            correlation += rest * cd(conj(x[i])) / n;
            distortion += norm(rest) / n;
            squares += std::pow(norm(rest), 2) / n;
        }
        CHECK_NEAR(3, amplifier.obo_db, 1e-8);
        CHECK_NEAR(amplifier.distortion, distortion, 4 * std::sqrt(squares / n));
        CHECK_BELOW(4 * std::sqrt(6 * distortion / n),
                    std::abs(correlation)); // the distortion sits at the peaks
    }
}
