#pragma once

#include <map>
#include <vector>

#include "resample/source_window.h"

namespace qrt {

// The channels that are stretched as one, two at a time.
using Pairs = std::vector<Excerpt>;

// Finds where a source's attacks begin. Each answer depends only on the sound close by, so it is
// the same wherever playing starts. Frames count from the note's first source frame.
class Onsets {
 public:
  // `windowFrames` sets the scale of time.
  explicit Onsets(int windowFrames) : blockFrames_(windowFrames / 64) {}

  // In order. Calls should move forwards, since what lies before `frames` is forgotten.
  std::vector<int64_t> within(const Pairs& pairs, FrameRange frames);

 private:
  std::vector<int64_t> findInTile(const Pairs& pairs, int64_t tile);

  const int blockFrames_;
  SourceWindow window_;
  std::map<int64_t, std::vector<int64_t>> tiles_;
};

}  // namespace qrt
