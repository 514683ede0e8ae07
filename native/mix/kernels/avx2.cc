#include "mix/kernels/avx2_vector.h"
#include "mix/kernels/kernel_set.h"

namespace qrt {

extern const Kernels kAvx2Kernels = kernelSet<Avx2>("avx2");

}  // namespace qrt
