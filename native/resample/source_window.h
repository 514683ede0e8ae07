#pragma once

#include <array>
#include <memory>

#include "base/buffers.h"
#include "plan/plan.h"

namespace qrt {

using SideSamples = std::array<const float*, kSides>;

// The part of a source that one note needs now, as planar floats in playing order.
// Frames count from the note's first source frame. Outside the file there is silence.
class SourceWindow {
 public:
  // Throws std::runtime_error if the file cannot be read.
  void load(const Excerpt& excerpt, FrameRange frames);
  // As `load`, from samples that hold the frames `present`.
  void copy(SideSamples samples, FrameRange present, FrameRange frames, bool isMono);

  bool isMono() const { return isMono_; }
  // Changes whenever the samples do.
  uint64_t version() const { return version_; }

  // A mono window gives the same samples for both sides.
  const float* at(int side, int64_t frame) const {
    return sides_[isMono_ ? 0 : side].data() + (frame - firstFrame_);
  }

 private:
  void loadPlain(const Excerpt& excerpt, FrameRange frames);
  void loadLoop(const Excerpt& excerpt, FrameRange frames);
  void decode(const Input& input, int count, int64_t offset);

  int64_t firstFrame_ = 0;
  uint64_t version_ = 0;
  bool isMono_ = false;
  std::array<AlignedVector<float>, kSides> sides_;
  AlignedVector<uint8_t> bytes_;
  // Holds the pieces that a loop is made from.
  std::unique_ptr<SourceWindow> piece_;
};

}  // namespace qrt
