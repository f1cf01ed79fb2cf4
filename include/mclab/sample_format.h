/* How a radio stores its samples. A complex sample is two values, I and then Q. */
#ifndef MCLAB_SAMPLE_FORMAT_H
#define MCLAB_SAMPLE_FORMAT_H

/* Integers are scaled so that their full scale becomes 1. */
typedef enum {
    MCLAB_FORMAT_FLOAT,
    MCLAB_FORMAT_INT16, /* divided by 32768 */
    MCLAB_FORMAT_INT8   /* divided by 128 */
} mclab_sample_format;

#endif
