#include <immintrin.h>

#include "kernels/avx_eight.h"
#include "kernels/kernel_set.h"

namespace qrt {

extern const Kernels kAvx2Kernels = kernelSet<AvxEight, AvxEight>("avx2");

}  // namespace qrt
