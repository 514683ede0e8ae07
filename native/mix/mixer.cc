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
      addNote(plan, *note, levels, bus, peaks ? &(*peaks)[index] : nullptr);
    }
  }

  // A speaker on the centre line gets the mean of the output faders.
  const auto& speakers = arrangement.ring.speakers();
  for (int channel = 0; channel < static_cast<int>(speakers.size()); channel++) {
    const auto [left, right] = speakers[channel].sides;
    const auto level = static_cast<float>(
        (left * plan.levels.output[0] + right * plan.levels.output[1]) / (left + right));
    if (level == 1) continue;
    kernels().multiplyByRamp(bus.at(channel, frames.first), static_cast<int>(frames.count()), level,
                             0);
  }
}

void Mixer::addNote(const Plan& plan, const Note& note, SideGains levels, Bus& bus,
                    SideGains* peaks) {
  const auto sourceFramesFor = [&](FrameRange frames) {
    return Resampler::sourceFramesFor(note.pitch, plan.quality, frames.shifted(-note.frames.first));
  };
  for (FrameRange rest = note.frames.within(bus.range()); !rest.empty();) {
    FrameRange run = rest;
    FrameRange sourceFrames = sourceFramesFor(run);
    while (sourceFrames.count() > kWindowFrames && run.end > quantumEnd(run.first)) {
      run.end = std::max(quantumEnd(run.first), quantumStart(run.first + run.count() / 2));
      sourceFrames = sourceFramesFor(run);
    }
    try {
      if (note.stretch == 1) {
        window_.load(note.excerpt, sourceFrames);
      } else {
        stretched_.load(note, plan.quality, run, sourceFrames, window_);
      }
    } catch (const std::runtime_error& error) {
      if (fault_.empty()) fault_ = error.what();
      return;
    }
    for (int64_t first = run.first; first < run.end; first = quantumEnd(first)) {
      const FrameRange quantum{first, std::min(quantumEnd(first), run.end)};
      gains_.evaluate(note, plan.arrangement->tracks[note.track], quantum);
      addQuantum(plan, note, quantum, levels, bus, peaks);
    }
    rest.first = run.end;
  }
}

void Mixer::addQuantum(const Plan& plan, const Note& note, FrameRange frames, SideGains levels,
                       Bus& bus, SideGains* peaks) {
  const SideSamples samples =
      resampler_.run(note.pitch, plan.quality, frames.shifted(-note.frames.first), window_);
  for (int side = 0; side < kSides; side++) {
    const int channel = note.excerpt.input->channels[side];
    if (!note.azimuth && channel < bus.channelCount()) {
      gains_.accumulate(side, samples[side], levels[side], bus.at(channel, frames.first));
    }
    if (!note.azimuth && !peaks) continue;

    const int count = static_cast<int>(frames.count());
    alignas(64) float alone[kQuantumFrames] = {};
    gains_.accumulate(side, samples[side], levels[side], alone);
    if (peaks) (*peaks)[side] = std::max((*peaks)[side], kernels().peak(alone, count));
    if (!note.azimuth) continue;
    // Sides that fall on one point give their mean.
    const double turn = window_.isMono() ? 0 : (0.5 - side) * plan.arrangement->stereoWidth;
    if (turn == 0) kernels().multiplyByRamp(alone, count, 0.5f, 0);
    plan.arrangement->ring.spread(*note.azimuth, turn, note.frames.first, frames, alone, bus);
  }
}

}  // namespace qrt
