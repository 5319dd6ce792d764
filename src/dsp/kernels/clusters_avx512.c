#include "dsp/kernels/clusters_vector.h"
