#include "dsp/kernels/convolution_vector.h"
