#pragma once

namespace qrt {

// Integers keep their bits at the top. kSigned is 1 to 8 bytes, kUnsigned 1 to 4, kFloat 4 or 8.
enum class SampleCoding { kSigned, kUnsigned, kFloat, kALaw, kMuLaw };

struct SampleFormat {
  SampleCoding coding;
  int byteCount;
  bool bigEndian;
};

}  // namespace qrt
