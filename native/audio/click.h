#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/buffers.h"

namespace qrt {

// From one change of tempo to the next.
struct ClickSection {
  double firstFrame;
  double framesPerBeat;
  // How far into its bar it starts, from 0.
  double firstBeat;
  int beatsPerBar;
};

// Adds a tick for each beat, and a higher one for each bar, to a device's first two channels.
inline void addClick(const std::vector<ClickSection>& sections, FrameRange frames, int rate,
                     int channelCount, float* interleaved) {
  constexpr double kSeconds = 0.03, kGain = 0.3, kBeatHz = 1000, kBarHz = 1500;
  const auto tickFrames = static_cast<int64_t>(kSeconds * rate);
  const auto earliest = static_cast<double>(frames.first - tickFrames);
  auto section = std::partition_point(sections.begin(), sections.end(),
                                      [&](const auto& each) { return each.firstFrame < earliest; });
  if (section != sections.begin()) --section;
  for (; section != sections.end() && section->firstFrame < frames.end; ++section) {
    const double end = section + 1 == sections.end() ? INFINITY : section[1].firstFrame;
    const double passed = std::max(0.0, earliest - section->firstFrame) / section->framesPerBeat;
    for (double beat = std::ceil(section->firstBeat + passed - 1e-9);; beat++) {
      const double at = section->firstFrame + (beat - section->firstBeat) * section->framesPerBeat;
      if (at > end - 0.01 || at >= frames.end) break;
      const int64_t start = std::llround(at);
      const double hz = std::fmod(beat, section->beatsPerBar) == 0 ? kBarHz : kBeatHz;
      const FrameRange tick = frames.within({start, start + tickFrames});
      for (int64_t frame = tick.first; frame < tick.end; frame++) {
        const double seconds = static_cast<double>(frame - start) / rate;
        const double level = kGain * std::pow(1 - seconds / kSeconds, 3);
        const auto sample = static_cast<float>(level * std::sin(2 * kPi * hz * seconds));
        for (int channel = 0; channel < std::min(2, channelCount); channel++) {
          interleaved[(frame - frames.first) * channelCount + channel] += sample;
        }
      }
    }
  }
}

}  // namespace qrt
