#pragma once

#include <array>
#include <memory>

#include "resample/oversampler.h"
#include "resample/sinc_bank.h"
#include "resample/source_window.h"

namespace qrt {

// Plays a source at a note's speed. Frames count from the note's start.
class Resampler {
 public:
  // How far from their positions `frames` of a note can read.
  static int64_t reachOf(const PitchPath& pitch, Quality quality, FrameRange frames);
  // The source frames that `frames` of a note can touch.
  static FrameRange sourceFramesFor(const PitchPath& pitch, Quality quality, FrameRange frames);

  // `frames` is at most a quantum. The result is good until the next call. Every call must be for
  // the same window object.
  SideSamples run(const PitchPath& pitch, Quality quality, FrameRange frames,
                  const SourceWindow& window);

 private:
  // The kernels write whole groups of four.
  using Output = std::array<std::array<float, kQuantumFrames + kTapGroup>, kSides>;

  void filter(SincDesign design, const SourceWindow& window, FrameRange slice, Output& out);

  Oversampler oversampler_;
  // The source frame from which the positions count.
  int64_t origin_ = 0;

  alignas(64) Output output_{};
  alignas(64) Output fading_{};
  alignas(64) std::array<double, kQuantumFrames + kTapGroup> positions_{};
  // Saves a trip to the shared cache, by band modulo its size.
  std::array<std::shared_ptr<const SincBank>, 64> recentBanks_;
};

}  // namespace qrt
