#pragma once

#include <array>
#include <string>
#include <utility>

#include "base/buffers.h"
#include "effects/filter_memory.h"
#include "mix/gain_curves.h"
#include "plan/plan.h"
#include "resample/resampler.h"
#include "stretch/stretched_notes.h"

namespace qrt {

// After each track's faders, and before the output's.
using TrackPeaks = std::array<std::array<float, kSides>, kMaxTracks>;

// The one mixer behind playing, rendering and burning. It holds only scratch space: each thread
// has its own, and any of them can mix any part of a plan.
class Mixer {
 public:
  explicit Mixer(StretchedNotes& stretched) : stretched_(stretched) {}

  // Where a mix goes, and what its filters remember.
  struct Target {
    // After the output faders.
    Bus& dry;
    // What is sent to the reverb, before them. It is left alone if the plan has no reverb.
    Bus& send;
    FilterMemory& filters;
    // Raised, if given.
    TrackPeaks* peaks = nullptr;
  };

  // `frames` must begin and end on the grid of quanta. A note whose source cannot be read is
  // silent, and leaves a fault.
  void mix(const Plan& plan, FrameRange frames, const Target& target);

  // The first fault since the last call, or an empty string.
  std::string takeFault() { return std::exchange(fault_, {}); }

 private:
  using SideGains = std::array<float, kSides>;

  void addNote(const Plan& plan, const Note& note, SideGains levels, const Target& target);
  // Calls `visit` with each quantum of `frames` and its resampled samples.
  template <typename Visitor>
  void resample(const Plan& plan, const Note& note, FrameRange frames, Visitor visit);
  void addQuantum(const Plan& plan, const Note& note, FrameRange frames, SideSamples samples,
                  SideGains levels, Bus& bus);

  StretchedNotes& stretched_;
  SourceWindow window_;
  Resampler resampler_;
  FilterChain filters_;
  GainCurves gains_;
  // The two sides of the track that is being metered.
  Bus trackSum_;
  std::string fault_;
};

}  // namespace qrt
