#include "mix/mixer.h"

#include <stdexcept>

namespace qrt {
namespace {

// Bounds a window's memory however fast a note runs. A single quantum may need more.
constexpr int64_t kWindowFrames = 1 << 16;

template <typename T>
T levelOf(const std::vector<T>& levels, size_t index, T unity) {
  return index < levels.size() ? levels[index] : unity;
}

}  // namespace

void Mixer::mix(const Plan& plan, FrameRange frames, Bus& bus, TrackPeaks* peaks) {
  const Arrangement& arrangement = *plan.arrangement;
  bus.reset(arrangement.channelCount, frames);
  quality_ = plan.quality;

  for (size_t index = 0; index < arrangement.tracks.size(); index++) {
    const Track& track = arrangement.tracks[index];
    const auto faders = levelOf(plan.levels.tracks, index, {1, 1});
    auto note = std::partition_point(track.notes.begin(), track.notes.end(), [&](const Note& each) {
      return each.frames.end <= frames.first;
    });
    for (; note != track.notes.end() && note->frames.first < frames.end; ++note) {
      const double soundLevel = levelOf(plan.levels.sounds, note->sound, 1.0);
      const SideGains levels{static_cast<float>(soundLevel * note->gains[0] * faders[0]),
                             static_cast<float>(soundLevel * note->gains[1] * faders[1])};
      if (levels[0] == 0 && levels[1] == 0) continue;
      addNote(*note, track, levels, bus, peaks ? &(*peaks)[index] : nullptr);
    }
  }

  for (int channel = 0; channel < bus.channelCount(); channel++) {
    const auto level = static_cast<float>(plan.levels.output[channel % kSides]);
    if (level == 1) continue;
    kernels().multiplyByRamp(bus.at(channel, frames.first), static_cast<int>(frames.count()), level,
                             0);
  }
}

void Mixer::addNote(const Note& note, const Track& track, SideGains levels, Bus& bus,
                    SideGains* peaks) {
  const auto sourceFramesFor = [&](FrameRange frames) {
    return Resampler::sourceFramesFor(note.pitch, quality_, frames.shifted(-note.frames.first));
  };
  for (FrameRange rest = note.frames.within(bus.range()); !rest.empty();) {
    FrameRange run = rest;
    FrameRange sourceFrames = sourceFramesFor(run);
    while (sourceFrames.count() > kWindowFrames && run.end > quantumEnd(run.first)) {
      run.end = std::max(quantumEnd(run.first), quantumStart(run.first + run.count() / 2));
      sourceFrames = sourceFramesFor(run);
    }
    try {
      window_.load(note, sourceFrames);
    } catch (const std::runtime_error& error) {
      if (fault_.empty()) fault_ = error.what();
      return;
    }
    for (int64_t first = run.first; first < run.end; first = quantumEnd(first)) {
      const FrameRange quantum{first, std::min(quantumEnd(first), run.end)};
      gains_.evaluate(note, track, quantum);
      addQuantum(note, quantum, levels, bus, peaks);
    }
    rest.first = run.end;
  }
}

void Mixer::addQuantum(const Note& note, FrameRange frames, SideGains levels, Bus& bus,
                       SideGains* peaks) {
  const int count = static_cast<int>(frames.count());
  const SideSamples samples =
      resampler_.run(note.pitch, quality_, frames.shifted(-note.frames.first), window_);
  for (int side = 0; side < kSides; side++) {
    const int channel = note.input->firstChannel + side;
    if (channel >= bus.channelCount()) break;
    gains_.accumulate(side, samples[side], levels[side], bus.at(channel, frames.first));
    if (!peaks) continue;
    alignas(64) float alone[kQuantumFrames] = {};
    gains_.accumulate(side, samples[side], levels[side], alone);
    (*peaks)[side] = std::max((*peaks)[side], kernels().peak(alone, count));
  }
}

}  // namespace qrt
