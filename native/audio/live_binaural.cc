#include "audio/live_binaural.h"

#include <cmath>
#include <utility>

namespace qrt {
namespace {

// Long beside a response, since a new route starts with no memory.
constexpr int kFadeFrames = 8 * kQuantumFrames;

}  // namespace

void LiveBinaural::Route::run(const Bus& bus, FrameRange frames, Bus& outputs) {
  outputs.reset(kSides + bus.channelCount(), frames);
  for (int channel = 0; channel < bus.channelCount(); channel++) {
    const float* const samples = bus.at(channel, frames.first);
    if (heard.empty()) {
      std::copy_n(samples, frames.count(), outputs.at(kSides + channel, frames.first));
    } else if (channel < static_cast<int>(heard.size())) {
      heard[channel].addTo(outputs, frames, samples);
    }
  }
}

void LiveBinaural::follow(const Ring& ring) {
  Route wanted;
  if (head_) {
    for (const Speaker& speaker : ring.speakers()) wanted.azimuths.push_back(speaker.azimuth);
  }
  if (wanted.azimuths == now_.azimuths) return;
  if (head_) {
    for (const Speaker& speaker : ring.speakers()) wanted.heard.emplace_back(*head_, speaker);
  }
  fading_ = std::exchange(now_, std::move(wanted));
  if (hasStarted_) fadeFramesLeft_ = kFadeFrames;
}

void LiveBinaural::run(const Ring& ring, const Bus& bus, FrameRange frames, Bus& outputs) {
  if (fadeFramesLeft_ == 0) follow(ring);
  hasStarted_ = true;
  now_.run(bus, frames, outputs);
  if (fadeFramesLeft_ == 0) return;
  fading_.run(bus, frames, faded_);
  for (int64_t frame = frames.first; frame < frames.end && fadeFramesLeft_ > 0; frame++) {
    const double left = static_cast<double>(fadeFramesLeft_--) / kFadeFrames;
    const auto oldShare = static_cast<float>((1 - std::cos(kPi * left)) / 2);
    for (int channel = 0; channel < outputs.channelCount(); channel++) {
      float& sample = *outputs.at(channel, frame);
      sample += (*faded_.at(channel, frame) - sample) * oldShare;
    }
  }
}

}  // namespace qrt
