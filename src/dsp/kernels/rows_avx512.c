#include "dsp/kernels/rows_vector.h"
