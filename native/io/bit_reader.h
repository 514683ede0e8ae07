#pragma once

#include <cstddef>
#include <cstdint>

#ifdef _MSC_VER
#include <intrin.h>
#endif

namespace qrt {

// Reads bits, highest first. Past the end it gives ones, so that no count of zeros goes on for
// ever.
class BitReader {
 public:
  BitReader(const uint8_t* bytes, const uint8_t* end) : bytes_(bytes), byteCount_(end - bytes) {}

  bool isOverrun() const { return position_ > 8 * byteCount_; }
  // Only while there is no overrun.
  const uint8_t* nextByte() const { return bytes_ + position_ / 8; }
  void alignToByte() { position_ = (position_ + 7) / 8 * 8; }

  // Up to 31 bits.
  int take(int count) { return static_cast<int>(takeWide(count)); }

  // Up to 33 bits.
  int64_t takeSigned(int count) {
    const uint64_t sign = (uint64_t{1} << count) >> 1;
    return static_cast<int64_t>((takeWide(count) ^ sign) - sign);
  }

  // A count of zeros up to a one, and then `parameter` low bits.
  uint32_t takeRice(int parameter) {
    for (uint32_t zeros = 0;; zeros += kRunBits, position_ += kRunBits) {
      const uint64_t word = peek();
      if (word >> (64 - kRunBits) == 0) continue;
      const int run = leadingZeros(word);
      position_ += run + 1 + parameter;
      return (zeros + run) << parameter |
             static_cast<uint32_t>(word << run << 1 >> 1 >> (63 - parameter));
    }
  }

 private:
  // With the 31 bits that may follow a run, this fits the 57 that `peek` is sure to give.
  static constexpr int kRunBits = 25;

  static int leadingZeros(uint64_t word) {
#ifdef _MSC_VER
    unsigned long place;
    _BitScanReverse64(&place, word);
    return 63 - static_cast<int>(place);
#else
    return __builtin_clzll(word);
#endif
  }

  uint64_t peek() const {
    const size_t at = position_ / 8;
    uint64_t word = 0;
    if (at + 8 <= byteCount_) {
      // Compilers make one load of this.
      const uint8_t* const b = bytes_ + at;
      word = uint64_t{b[0]} << 56 | uint64_t{b[1]} << 48 | uint64_t{b[2]} << 40 |
             uint64_t{b[3]} << 32 | uint64_t{b[4]} << 24 | uint64_t{b[5]} << 16 |
             uint64_t{b[6]} << 8 | b[7];
    } else {
      for (size_t i = at; i < at + 8; i++) word = word << 8 | (i < byteCount_ ? bytes_[i] : 0xff);
    }
    return word << position_ % 8;
  }

  uint64_t takeWide(int count) {
    const uint64_t value = peek() >> 1 >> (63 - count);
    position_ += count;
    return value;
  }

  const uint8_t* bytes_;
  size_t byteCount_;
  size_t position_ = 0;
};

}  // namespace qrt
