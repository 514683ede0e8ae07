#include "mix/loudness.h"

#include <cmath>

#include "kernels/kernels.h"

namespace qrt {
namespace {

// As other meters do, this counts every speaker at the side or behind as a surround.
double weightOf(Speaker speaker) {
  return std::fabs(std::remainder(speaker.azimuth, 360)) >= 60 ? 1.41 : 1;
}

using PeakFilters = std::array<std::array<float, kPeakTaps>, 3>;

// Hann-windowed sincs, for the three points between two samples.
PeakFilters makePeakFilters() {
  PeakFilters filters{};
  for (int quarter = 1; quarter <= 3; quarter++) {
    for (int tap = 0; tap < kPeakTaps; tap++) {
      const double angle = kPi * (tap - (kPeakTaps / 2 - 1) - quarter / 4.0);
      const double window = std::pow(std::cos(angle / kPeakTaps), 2);
      filters[quarter - 1][tap] = static_cast<float>(window * std::sin(angle) / angle);
    }
  }
  return filters;
}

}  // namespace

// The standard lists its shelf and its high-pass for 48 kHz; these measures give them at any rate.
PowerMeter::PowerMeter(int rate) : rate_(rate) {
  const auto warped = [=](double hz) { return std::tan(kPi * std::min(hz / rate, 0.45)); };
  double k = warped(1681.974450955533), damping = k / 0.7071752369554196;
  double scale = 1 / (1 + damping + k * k);
  const double high = std::pow(10, 3.999843853973347 / 20);
  const double band = std::pow(high, 0.4996667741545416) * damping;
  stages_[0] = {(high + band + k * k) * scale, 2 * (k * k - high) * scale,
                (high - band + k * k) * scale, 2 * (k * k - 1) * scale,
                (1 - damping + k * k) * scale};

  k = warped(38.13547087602444);
  damping = k / 0.5003270373238773;
  scale = 1 / (1 + damping + k * k);
  stages_[1] = {1, -2, 1, 2 * (k * k - 1) * scale, (1 - damping + k * k) * scale};
}

void PowerMeter::add(const Bus& bus, FrameRange frames, const std::vector<Speaker>& speakers) {
  states_.resize(bus.channelCount());
  for (int64_t first = frames.first; first < frames.end;) {
    const int64_t end = startOfTenth(tenthsDone_ + 1);
    const int64_t count = std::min(frames.end - first, end - framesDone_);
    for (size_t channel = 0; channel < states_.size(); channel++) {
      const double weight = channel < speakers.size() ? weightOf(speakers[channel]) : 1;
      energy_ +=
          weight * energyOf(bus.at(static_cast<int>(channel), first), count, states_[channel]);
    }
    first += count;
    if ((framesDone_ += count) < end) break;
    powers.push_back(energy_ / static_cast<double>(end - startOfTenth(tenthsDone_++)));
    energy_ = 0;
  }
}

double PowerMeter::energyOf(const float* samples, int64_t count, State& state) const {
  double energy = 0;
  State delays = state;
  for (int64_t i = 0; i < count; i++) {
    double value = samples[i];
    for (size_t stage = 0; stage < stages_.size(); stage++) {
      const auto& [b0, b1, b2, a1, a2] = stages_[stage];
      auto& [first, second] = delays[stage];
      const double input = value;
      value = b0 * input + first;
      first = b1 * input + second - a1 * value;
      // The offset keeps silence from decaying into denormal numbers, which are slow.
      second = b2 * input + 1e-30 - a2 * value;
    }
    energy += value * value;
  }
  state = delays;
  return energy;
}

void TruePeakMeter::add(const Bus& bus, FrameRange frames) {
  recent_.resize(bus.channelCount(), std::vector<float>(kPeakTaps - 1));
  for (int channel = 0; channel < bus.channelCount(); channel++) {
    const float* const samples = bus.at(channel, frames.first);
    recent_[channel].insert(recent_[channel].end(), samples, samples + frames.count());
    measure(recent_[channel]);
  }
}

float TruePeakMeter::finish() {
  for (auto& samples : recent_) {
    samples.resize(2 * kPeakTaps);
    measure(samples);
  }
  return peak_;
}

void TruePeakMeter::measure(std::vector<float>& samples) {
  static const PeakFilters kFilters = makePeakFilters();
  const int pointCount = static_cast<int>(samples.size()) - (kPeakTaps - 1);
  for (int first = 0; first < pointCount; first += kQuantumFrames) {
    const int count = std::min(kQuantumFrames, pointCount - first);
    const float samplePeak = kernels().peak(&samples[first], count + kPeakTaps - 1);
    peak_ = std::max(peak_, samplePeak);
    // No filter's taps add up to 3 in size.
    if (3 * samplePeak <= peak_) continue;
    for (const auto& filter : kFilters) {
      alignas(64) float points[kQuantumFrames] = {};
      for (int tap = 0; tap < kPeakTaps; tap++) {
        kernels().accumulate(points, &samples[first + tap], filter[tap], 0, nullptr, count);
      }
      peak_ = std::max(peak_, kernels().peak(points, count));
    }
  }
  samples.erase(samples.begin(), samples.begin() + pointCount);
}

}  // namespace qrt
