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

void Mixer::mix(const Plan& plan, FrameRange frames, const Target& target) {
  const Arrangement& arrangement = *plan.arrangement;
  target.dry.reset(arrangement.channelCount, frames);
  if (arrangement.reverb) target.send.reset(arrangement.channelCount, frames);

  for (size_t index = 0; index < arrangement.tracks.size(); index++) {
    const Track& track = arrangement.tracks[index];
    const auto faders = levelOf(plan.levels.tracks, index, {1, 1});
    bool isMetered = false;
    track.forEachNoteIn(frames, [&](const Note& note) {
      const double soundLevel = levelOf(plan.levels.sounds, note.sound, 1.0);
      const SideGains levels{static_cast<float>(soundLevel * note.gains[0] * faders[0]),
                             static_cast<float>(soundLevel * note.gains[1] * faders[1])};
      if (levels[0] == 0 && levels[1] == 0) return;
      if (target.peaks && !std::exchange(isMetered, true)) trackSum_.reset(kSides, frames);
      try {
        addNote(plan, note, levels, target);
      } catch (const std::runtime_error& error) {
        if (fault_.empty()) fault_ = error.what();
      }
    });
    for (int side = 0; isMetered && side < kSides; side++) {
      float& peak = (*target.peaks)[index][side];
      peak = std::max(
          peak, kernels().peak(trackSum_.at(side, frames.first), static_cast<int>(frames.count())));
    }
  }

  for (int channel = 0; channel < arrangement.channelCount; channel++) {
    const float level = plan.outputLevel(channel);
    if (level == 1) continue;
    kernels().multiplyByRamp(target.dry.at(channel, frames.first), static_cast<int>(frames.count()),
                             level, 0);
  }
}

void Mixer::addNote(const Plan& plan, const Note& note, SideGains levels, const Target& target) {
  const FrameRange frames = note.frames.within(target.dry.range());
  FilterState state(note.filters.size());
  const auto filtered = [&](FrameRange quantum, SideSamples samples) {
    return state.empty() ? samples
                         : filters_.run(samples, quantum.shifted(-note.frames.first), state);
  };
  if (!state.empty()) filters_.prepare(note.filters);
  if (!state.empty() && frames.first > note.frames.first) {
    if (auto known = target.filters.take(note, frames.first)) {
      state = std::move(*known);
    } else {
      const int64_t runUp = std::min(note.runUpFrames, target.filters.longestRunUpFrames());
      resample(plan, note,
               note.frames.within(
                   {quantumStart(std::max<int64_t>(0, frames.first - runUp)), frames.first}),
               filtered);
    }
  }

  const float send = plan.arrangement->reverb ? note.send : 0;
  resample(plan, note, frames, [&](FrameRange quantum, SideSamples resampled) {
    const SideSamples samples = filtered(quantum, resampled);
    gains_.evaluate(note, plan.arrangement->tracks[note.track], quantum);
    addQuantum(plan, note, quantum, samples, levels, target.dry);
    for (int side = 0; target.peaks && side < kSides; side++) {
      gains_.accumulate(side, samples[side], levels[side], trackSum_.at(side, quantum.first));
    }
    if (send == 0) return;
    addQuantum(plan, note, quantum, samples, {levels[0] * send, levels[1] * send}, target.send);
  });
  if (!state.empty() && frames.end < note.frames.end)
    target.filters.leave(note, frames.end, std::move(state));
}

template <typename Visitor>
void Mixer::resample(const Plan& plan, const Note& note, FrameRange whole, Visitor visit) {
  const auto sourceFramesFor = [&](FrameRange frames) {
    return Resampler::sourceFramesFor(note.pitch, plan.quality, frames.shifted(-note.frames.first));
  };
  for (FrameRange rest = whole; !rest.empty();) {
    FrameRange run = rest;
    FrameRange sourceFrames = sourceFramesFor(run);
    while (sourceFrames.count() > kWindowFrames && run.end > quantumEnd(run.first)) {
      run.end = std::max(quantumEnd(run.first), quantumStart(run.first + run.count() / 2));
      sourceFrames = sourceFramesFor(run);
    }
    if (note.stretch == 1) {
      window_.load(note.excerpt, sourceFrames);
    } else {
      stretched_.load(note, plan.quality, run, sourceFrames, window_);
    }
    for (int64_t first = run.first; first < run.end; first = quantumEnd(first)) {
      const FrameRange quantum{first, std::min(quantumEnd(first), run.end)};
      visit(quantum,
            resampler_.run(note.pitch, plan.quality, quantum.shifted(-note.frames.first), window_));
    }
    rest.first = run.end;
  }
}

void Mixer::addQuantum(const Plan& plan, const Note& note, FrameRange frames, SideSamples samples,
                       SideGains levels, Bus& bus) {
  for (int side = 0; side < kSides; side++) {
    const int channel = note.excerpt.input->channels[side];
    if (!note.azimuth && channel < bus.channelCount()) {
      gains_.accumulate(side, samples[side], levels[side], bus.at(channel, frames.first));
    }
    if (!note.azimuth || levels[side] == 0) continue;

    const int count = static_cast<int>(frames.count());
    alignas(64) float alone[kQuantumFrames] = {};
    gains_.accumulate(side, samples[side], levels[side], alone);
    // Sides that fall on one point give their mean.
    const double turn = window_.isMono() ? 0 : (0.5 - side) * plan.arrangement->stereoWidth;
    if (turn == 0 && note.excerpt.input->ringChannel < 0)
      kernels().multiplyByRamp(alone, count, 0.5f, 0);
    plan.arrangement->ring.spread(*note.azimuth, turn, note.frames.first, frames, alone, bus);
  }
}

}  // namespace qrt
