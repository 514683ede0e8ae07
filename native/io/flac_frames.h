#pragma once

// FLAC's frames (RFC 9639). The decoder package is not used: it gives infinities for 12- and
// 20-bit files, can drop the last frame, and does not recover from a damaged one.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/buffers.h"

namespace qrt {

struct FlacTarget {
  int bits;
  // The length of all but the last frame, in a stream that numbers its frames and not its samples.
  int usualFrames;
  // By the stream's own numbering.
  FrameRange frames;
  // One for each channel. Samples go in the top bits.
  std::vector<int32_t*> planes;
};

// Puts each sound frame that lies in `bytes` where its number says, and leaves the rest of the
// planes alone. Returns how many of the target's frames were filled.
int64_t decodeFlacFrames(const uint8_t* bytes, size_t byteCount, const FlacTarget& target);

}  // namespace qrt
