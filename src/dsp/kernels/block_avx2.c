#include "dsp/kernels/block_vector.h"
