#pragma once

#include <cstdint>

#if defined(__x86_64__) || defined(_M_X64)
#include <xmmintrin.h>
#endif

namespace qrt {

// While one lives, its thread takes numbers too small for a float's full precision as zero. Sounds
// that die away pass through them, and some processors are a hundred times slower there.
class DenormalsAsZero {
 public:
  explicit DenormalsAsZero(bool isOn) : before_(mode()) {
    setMode(isOn ? before_ | kBits : before_);
  }
  ~DenormalsAsZero() { setMode(before_); }
  DenormalsAsZero(const DenormalsAsZero&) = delete;
  DenormalsAsZero& operator=(const DenormalsAsZero&) = delete;

 private:
#if defined(__x86_64__) || defined(_M_X64)
  static constexpr uint64_t kBits = 0x8040;
  static uint64_t mode() { return _mm_getcsr(); }
  static void setMode(uint64_t mode) { _mm_setcsr(static_cast<unsigned>(mode)); }
#else
  // ARM's processors take them at full speed.
  static constexpr uint64_t kBits = 0;
  static uint64_t mode() { return 0; }
  static void setMode(uint64_t) {}
#endif

  const uint64_t before_;
};

}  // namespace qrt
