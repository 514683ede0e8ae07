#pragma once

// One sample to and from bytes. Everything here has internal linkage, because each kernel file
// compiles it for its own instruction set and the linker must not mix the copies.

#include <cstdint>
#include <cstring>

#include "base/sample_format.h"

namespace qrt {
namespace {

// No sound is this far above full scale. Such floats, like NaN, are damage and read as silence.
constexpr double kLargestSample = 1e12;

template <typename Word, int kBytes, bool kBigEndian>
inline Word loadTopAligned(const uint8_t* bytes) {
  Word word = 0;
  if constexpr (!kBigEndian && kBytes == sizeof(Word)) {
    std::memcpy(&word, bytes, kBytes);  // Every platform that Node runs this on is little-endian.
  } else {
    for (int i = 0; i < kBytes; i++) {
      word |= Word{bytes[kBigEndian ? i : kBytes - 1 - i]} << (8 * (sizeof(Word) - 1 - i));
    }
  }
  return word;
}

template <int kBytes, bool kBigEndian>
inline void storeLowBytes(uint32_t word, uint8_t* bytes) {
  for (int i = 0; i < kBytes; i++) {
    bytes[kBigEndian ? kBytes - 1 - i : i] = static_cast<uint8_t>(word >> (8 * i));
  }
}

// ITU-T G.711, scaled to 16 bits.
inline int expandALaw(uint8_t code) {
  const int bits = code ^ 0x55;
  const int segment = (bits >> 4) & 7;
  const int step = ((bits & 15) << 4) + 8;
  const int magnitude = segment == 0 ? step : (step + 256) << (segment - 1);
  return (bits & 0x80) ? magnitude : -magnitude;
}

inline int expandMuLaw(uint8_t code) {
  const int bits = code ^ 0xff;
  const int magnitude = ((((bits & 15) << 3) + 132) << ((bits >> 4) & 7)) - 132;
  return (bits & 0x80) ? -magnitude : magnitude;
}

template <SampleCoding kCoding, int kSampleBytes, bool kBigEndian>
struct SampleDecoder {
  static constexpr int kBytes = kSampleBytes;

  // Full scale is ±1.
  template <typename Real>
  static Real decode(const uint8_t* bytes) {
    if constexpr (kCoding == SampleCoding::kALaw) {
      return static_cast<Real>(expandALaw(*bytes)) / 32768;
    } else if constexpr (kCoding == SampleCoding::kMuLaw) {
      return static_cast<Real>(expandMuLaw(*bytes)) / 32768;
    } else if constexpr (kBytes <= 4) {
      return fromWord<Real, int32_t, float>(loadTopAligned<uint32_t, kBytes, kBigEndian>(bytes));
    } else {
      return fromWord<Real, int64_t, double>(loadTopAligned<uint64_t, kBytes, kBigEndian>(bytes));
    }
  }

 private:
  template <typename Real, typename Signed, typename Float, typename Word>
  static Real fromWord(Word word) {
    constexpr Word kSignBit = Word{1} << (8 * sizeof(Word) - 1);
    if constexpr (kCoding == SampleCoding::kFloat) {
      constexpr auto kLimit = static_cast<Float>(kLargestSample);
      Float value;
      std::memcpy(&value, &word, sizeof value);
      return value >= -kLimit && value <= kLimit ? static_cast<Real>(value) : 0;
    } else {
      const Word flipped = kCoding == SampleCoding::kUnsigned ? word ^ kSignBit : word;
      return static_cast<Real>(static_cast<Signed>(flipped)) * (1 / static_cast<Real>(kSignBit));
    }
  }
};

template <SampleCoding kCoding, int kBytes, typename Visitor>
inline void visitByteOrder(SampleFormat format, Visitor visit) {
  if (format.bigEndian) return visit(SampleDecoder<kCoding, kBytes, true>{});
  visit(SampleDecoder<kCoding, kBytes, false>{});
}

template <SampleCoding kCoding, int kMostBytes, typename Visitor>
inline void visitWidth(SampleFormat format, Visitor visit) {
  if constexpr (kMostBytes == 1) {
    visit(SampleDecoder<kCoding, 1, false>{});
  } else if (format.byteCount == kMostBytes) {
    visitByteOrder<kCoding, kMostBytes>(format, visit);
  } else {
    visitWidth<kCoding, kMostBytes - 1>(format, visit);
  }
}

// Calls `visit` with the SampleDecoder of a format, so that its loop is compiled for that format.
template <typename Visitor>
inline void withDecoder(SampleFormat format, Visitor visit) {
  switch (format.coding) {
    case SampleCoding::kSigned:
      return visitWidth<SampleCoding::kSigned, 8>(format, visit);
    case SampleCoding::kUnsigned:
      return visitWidth<SampleCoding::kUnsigned, 4>(format, visit);
    case SampleCoding::kALaw:
      return visitWidth<SampleCoding::kALaw, 1>(format, visit);
    case SampleCoding::kMuLaw:
      return visitWidth<SampleCoding::kMuLaw, 1>(format, visit);
    case SampleCoding::kFloat:
      if (format.byteCount == 8) return visitByteOrder<SampleCoding::kFloat, 8>(format, visit);
      return visitByteOrder<SampleCoding::kFloat, 4>(format, visit);
  }
}

}  // namespace
}  // namespace qrt
