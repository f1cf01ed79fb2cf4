/* Measures and predicts the BER of a link with a mismatched converter, without GNU Radio.
 *
 *     cc ber.c $(pkg-config --cflags --libs mclab) */
#include <mclab/link.h>
#include <mclab/predictor.h>
#include <stdio.h>

int main(void)
{
    const double ebn0_db = 12;
    const mclab_adc adc = {.lanes = 2, .i.gain = {0.1, -0.1}, .q.gain = {0.1, -0.1}};
    const mclab_link_config config = {
        .qam = "16", .layout.fft_size = 64, .frame_symbols = 1, .adc = &adc};

    mclab_error error;
    mclab_link_counts counts = {0};
    double predicted = 0;
    mclab_link *link = mclab_link_create(&config, &error);
    mclab_predictor *predictor = mclab_predictor_create(&config, MCLAB_PREDICT_EXACT, &error);
    const bool good = link && predictor &&
                      mclab_link_run(link, ebn0_db, 0, 100000, &counts, &error) &&
                      mclab_predictor_ber(predictor, ebn0_db, &predicted, NULL, &error);
    if (good)
        printf("measured %.3e, predicted %.3e\n", (double)counts.errors / (double)counts.bits,
               predicted);
    else
        fprintf(stderr, "%s\n", error.message);
    mclab_link_destroy(link);
    mclab_predictor_destroy(predictor);
    return !good;
}
