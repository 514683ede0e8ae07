#include <immintrin.h>

#include "mix/kernels/avx_eight.h"
#include "mix/kernels/kernel_set.h"

namespace qrt {

extern const Kernels kAvx2Kernels = kernelSet<AvxEight, AvxEight>("avx2");

}  // namespace qrt
