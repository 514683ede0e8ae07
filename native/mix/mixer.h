#pragma once

#include <array>
#include <string>
#include <utility>

#include "mix/buffers.h"
#include "mix/gain_curves.h"
#include "mix/plan.h"
#include "mix/resampler.h"
#include "stretch/stretched_notes.h"

namespace qrt {

// After each track's faders, and before the output's.
using TrackPeaks = std::array<std::array<float, kSides>, kMaxTracks>;

// The one mixer behind playing, rendering and burning. It holds only scratch space: each thread
// has its own, and any of them can mix any part of a plan.
class Mixer {
 public:
  explicit Mixer(StretchedNotes& stretched) : stretched_(stretched) {}

  // Fills `bus` with `frames`, which must begin and end on the grid of quanta. Raises `peaks`, if
  // given. A note whose source cannot be read is silent, and leaves a fault.
  void mix(const Plan& plan, FrameRange frames, Bus& bus, TrackPeaks* peaks = nullptr);

  // The first fault since the last call, or an empty string.
  std::string takeFault() { return std::exchange(fault_, {}); }

 private:
  using SideGains = std::array<float, kSides>;

  void addNote(const Plan& plan, const Note& note, SideGains levels, Bus& bus, SideGains* peaks);
  void addQuantum(const Plan& plan, const Note& note, FrameRange frames, SideGains levels, Bus& bus,
                  SideGains* peaks);

  StretchedNotes& stretched_;
  SourceWindow window_;
  Resampler resampler_;
  GainCurves gains_;
  std::string fault_;
};

}  // namespace qrt
