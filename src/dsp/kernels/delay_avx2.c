#include "dsp/kernels/delay_vector.h"
