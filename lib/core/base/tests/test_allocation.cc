// Fails each allocation in turn. The sanitized run also finds what a failure leaks.
#include "testing/testing.h"

#include <cstdlib>
#include <mclab/adc_blind.h>
#include <mclab/adc_corrector.h>
#include <mclab/band_synthesizer.h>
#include <mclab/ber_probe.h>
#include <mclab/burst.h>
#include <mclab/channel_bank.h>
#include <mclab/detection_filter.h>
#include <mclab/halfband.h>
#include <mclab/mcdd_study.h>
#include <mclab/predictor.h>

static long allocations_left = -1;

/// Stands in for VOLK's, through which the core gets its memory.
extern "C" __attribute__((visibility("default"))) void *volk_malloc(size_t size, size_t alignment)
{
    void *memory = nullptr;
    return allocations_left-- != 0 && posix_memalign(&memory, alignment, size) == 0 ? memory
                                                                                    : nullptr;
}

template <class Create, class Destroy, class... Arguments>
static void starve(Create create, Destroy destroy, Arguments... arguments)
{
    for (long allowed = 0;; allowed++) {
        mclab_error error{};
        allocations_left = allowed;
        auto *kernel = create(arguments..., &error);
        const bool starved = allocations_left < 0;
        allocations_left = -1;
        CHECK(starved ? !kernel && error.status == MCLAB_NO_MEMORY : kernel && allowed > 0);
        destroy(kernel);
        if (!starved)
            return;
    }
}

#define STARVE(name, ...) starve(mclab_##name##_create, mclab_##name##_destroy, __VA_ARGS__)

TEST(links_and_predictors_survive_failed_allocations)
{
    const mclab_adc adc{3, {{0.1}, {0.1}, {0.1}}, {}};
    const mclab_path paths[] = {{0, 1, {}, 0, 0}, {2.5, 1, {}, 0, 0}};
    const mclab_amplifier_config amplifier{MCLAB_AMPLIFIER_CLIPPER, 5, false, 1, 2, false};
    const mclab_cf32 taps[] = {{0.6F, 0}, {0, 0.8F}};
    mclab_link_config plain{};
    plain.qam = "16";
    plain.layout = {16, 4, nullptr, 0};
    plain.frame_symbols = 4;
    plain.soft_bits = 8;
    auto mismatched = plain, faded = plain;
    mismatched.adc = &adc;
    mismatched.taps = taps;
    mismatched.n_taps = 2;
    for (const auto method : {MCLAB_PREDICT_EXACT, MCLAB_PREDICT_SA_MC})
        STARVE(predictor, &mismatched, method);
    mismatched.training_symbols = 4;
    for (const auto receiver : {MCLAB_RECEIVER_ZF, MCLAB_RECEIVER_ZF_ESTIMATED}) {
        mismatched.receiver = receiver;
        STARVE(link, &mismatched);
    }
    faded.profile = {paths, 2, false};
    faded.doppler = 0.1;
    auto modelled = faded;
    faded.cfo = 0.1;
    faded.amplifier = &amplifier;
    STARVE(link, &faded);
    faded.doppler = 0;
    STARVE(predictor, &faded, MCLAB_PREDICT_ANALYTIC_FULL);
    modelled.efdom = true;
    modelled.code = "1/2";
    STARVE(link, &modelled);
}

TEST(kernels_survive_failed_allocations)
{
    const size_t first = 0;
    const mclab_halfband_spec filter{nullptr, 0, 40, {}, 8};
    for (const auto structure : {MCLAB_MULTISTAGE, MCLAB_SINGLE_STAGE, MCLAB_POLYPHASE}) {
        const mclab_mcdd_config chain{
            {2, MCLAB_INPUT_ANALYTIC, 1.5, 0.5, 0, 0, nullptr}, structure, filter, 5, &first, 1};
        STARVE(group_demodulator, &chain, 0);
        if (structure != MCLAB_MULTISTAGE)
            continue;
        STARVE(uplink_source, &chain.uplink, 0);
        STARVE(mcdd_analysis, &chain, false);
        STARVE(mcdd_link, &chain, false, 0);
    }
    for (const auto kind : {MCLAB_FRAME_LAB, MCLAB_FRAME_WIFI}) {
        const mclab_frame_format format{kind, 64, 16, 0, "4", "1/2", 2, 4, 6, 10};
        STARVE(burst_transmitter, &format);
        STARVE(burst_receiver, &format, 0);
    }
    const mclab_halfband_config cascade{8, false, 0.8, filter};
    starve(mclab_halfband_create_cascade, mclab_halfband_destroy, &cascade);
    const mclab_detection_config detection{3, 0.5, 5, 1, 0};
    STARVE(detection_filter, &detection);
    const mclab_adc adc{2, {{0.1}, {0.1}, {0.1}}, {}};
    const mclab_adc_corrector_config corrector{false, 5, 0.8, 1};
    STARVE(adc_corrector, &adc, &corrector);
    STARVE(adc_blind, 2, false, 0.5);
    const mclab_ber_probe_config probe{0, false, 64, 256};
    STARVE(ber_probe, &probe);
}

TEST(filter_banks_survive_failed_allocations)
{
    const mclab_band_plan plan{4, 2, {}, {}, nullptr, 0, {0, 0, 30, 0.1, nullptr, 0}};
    for (const auto engine : {MCLAB_ENGINE_POLYPHASE, MCLAB_ENGINE_FFTW, MCLAB_ENGINE_TREE})
        STARVE(band_channelizer, &plan, MCLAB_FORMAT_FLOAT, engine);
    STARVE(band_synthesizer, &plan);
    const mclab_bank_channel channels[] = {{0.1, 0.1, 2}, {0.2, 0.1, 2}};
    const mclab_channel_bank_config bank{channels, 2, false, {}, 1, 20};
    STARVE(channel_bank, &bank);
}
