#include <array>
#include <cstdlib>
#include <cstring>

#include "kernels/kernels.h"

#if defined(__x86_64__) || defined(_M_X64)
#define QRT_X64
#ifdef _MSC_VER
#include <intrin.h>
#endif
#elif defined(__aarch64__) || defined(_M_ARM64)
#define QRT_ARM64
#endif

namespace qrt {

extern const Kernels kPortableKernels;
extern const Kernels kAvx2Kernels;
extern const Kernels kAvx512Kernels;
extern const Kernels kNeonKernels;

namespace {

#if defined(QRT_X64) && defined(_MSC_VER)

// `savedState` is the registers that the system must save, and `features` bits of CPUID 7, EBX.
bool hasFmaAnd(unsigned savedState, unsigned features) {
  constexpr unsigned kFmaAndXsave = (1u << 12) | (1u << 27);
  int basic[4], extended[4];
  __cpuid(basic, 1);
  __cpuidex(extended, 7, 0);
  return (basic[2] & kFmaAndXsave) == kFmaAndXsave && (_xgetbv(0) & savedState) == savedState &&
         (extended[1] & features) == features;
}

bool hasAvx2() { return hasFmaAnd(0x06, 1u << 5); }
bool hasAvx512() { return hasFmaAnd(0xe6, (1u << 16) | (1u << 17) | (1u << 30) | (1u << 31)); }

#elif defined(QRT_X64)

bool hasAvx2() { return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"); }

bool hasAvx512() {
  return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
         __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl");
}

#endif

std::array<const Kernels*, 4> findKernels() {
  std::array<const Kernels*, 4> sets{};
  size_t count = 0;
#if defined(QRT_X64)
  if (hasAvx512()) sets[count++] = &kAvx512Kernels;
  if (hasAvx2()) sets[count++] = &kAvx2Kernels;
#elif defined(QRT_ARM64)
  sets[count++] = &kNeonKernels;
#endif
  sets[count] = &kPortableKernels;
  return sets;
}

const Kernels* chooseKernels() {
  const char* const wanted = std::getenv("QRT_KERNELS");
  for (auto set = availableKernels(); wanted && *set; set++) {
    if (std::strcmp((*set)->name, wanted) == 0) return *set;
  }
  return *availableKernels();
}

}  // namespace

const Kernels* const* availableKernels() {
  static const auto sets = findKernels();
  return sets.data();
}

const Kernels& kernels() {
  static const Kernels* const chosen = chooseKernels();
  return *chosen;
}

}  // namespace qrt
