#include "effects/limiter.h"

#include <array>
#include <cmath>

#include "kernels/kernels.h"

namespace qrt {
namespace {

constexpr double kAttackSeconds = 0.004, kHoldSeconds = 0.03;
// The gain rises by 40 dB a second, and by this much besides, which bounds the time from nothing.
constexpr double kReleaseNepers = 4.6, kReleaseGain = 0.05, kMemorySeconds = 1.1;
// 0.05 dB, for peaks that fall between the points that are looked at.
constexpr float kMargin = 0.9943f;
// No filter's taps add up to this in size.
constexpr float kMostOvershoot = 3;

// Windowed sincs, for the points between two samples, laid out as [tap][point].
const float* interpolationTaps() {
  static const auto kTaps = [] {
    std::array<float, kPeakTaps * kPeakPoints> taps{};
    for (int tap = 0; tap < kPeakTaps; tap++) {
      for (int point = 0; point < kPeakPoints; point++) {
        const double angle = kPi * (tap - (kPeakTaps / 2 - 1) - (point + 1.0) / (kPeakPoints + 1));
        const double window = std::pow(std::cos(angle / kPeakTaps), 2);
        taps[tap * kPeakPoints + point] = static_cast<float>(window * std::sin(angle) / angle);
      }
    }
    return taps;
  }();
  return kTaps.data();
}

// A cell's peak is known once the filter's reach beyond it has come in.
constexpr int kReachCells = kPeakTaps / 2 / kCellFrames;

int cellsIn(double seconds, int rate) {
  return static_cast<int>(std::ceil(seconds * rate / kCellFrames));
}

}  // namespace

Limiter::Limiter(int rate)
    : attackCells_(std::max(4, cellsIn(kAttackSeconds, rate))),
      holdCells_(std::max(attackCells_ + 2, cellsIn(kHoldSeconds, rate))),
      delayFrames_(quantumEnd((attackCells_ + kReachCells + 3) * kCellFrames - 1)),
      memoryFrames_(quantumEnd(static_cast<int64_t>(kMemorySeconds * rate)) + delayFrames_),
      releaseFactor_(std::exp(kReleaseNepers * kCellFrames / rate)),
      releaseStep_(kReleaseGain * kCellFrames / rate),
      shortfalls_(attackCells_),
      cellsSinceShortfall_(attackCells_),
      // The gain that a new cell settles is that of the cell `attackCells_` + 1 before it.
      gains_(delayFrames_ / kCellFrames - kReachCells - attackCells_ - 1, 1.0f) {
  for (int cell = 1; cell <= attackCells_; cell++) {
    const double weight =
        2 * std::pow(std::sin(kPi * cell / (attackCells_ + 1)), 2) / (attackCells_ + 1);
    attackWeights_.push_back(weight);
  }
}

void Limiter::run(Bus& bus, float ceiling, float* gains) {
  const FrameRange frames = bus.range();
  while (static_cast<int>(lines_.size()) < bus.channelCount()) lines_.emplace_back(delayFrames_);
  for (int channel = 0; channel < bus.channelCount(); channel++) {
    const float* const samples = bus.at(channel, frames.first);
    lines_[channel].insert(lines_[channel].end(), samples, samples + frames.count());
  }
  const float most = ceiling > 0 ? ceiling * kMargin : HUGE_VALF;
  measure(frames.count(), most);
  for (const float peak : cellPeaks_) gains_.push_back(nextGain(peak > most ? most / peak : 1));

  for (int channel = 0; channel < bus.channelCount(); channel++) {
    auto& line = lines_[channel];
    std::copy_n(line.begin(), frames.count(), bus.at(channel, frames.first));
    line.erase(line.begin(), line.begin() + frames.count());
  }
  if (gains) std::fill_n(gains, frames.count() / kQuantumFrames, 1.0f);
  for (int64_t offset = 0; offset < frames.count(); offset += kCellFrames, gains_.pop_front()) {
    const float first = gains_[0], step = (gains_[1] - first) / kCellFrames;
    if (first == 1 && step == 0) continue;
    if (gains) gains[offset / kQuantumFrames] = std::min(gains[offset / kQuantumFrames], first);
    for (int channel = 0; channel < bus.channelCount(); channel++) {
      float* const samples = bus.at(channel, frames.first + offset);
      for (int i = 0; i < kCellFrames; i++) samples[i] *= first + step * static_cast<float>(i);
    }
  }
}

void Limiter::measure(int64_t frameCount, float ceiling) {
  constexpr int kLead = kPeakTaps / 2 - 1;
  cellPeaks_.assign(frameCount / kCellFrames, 0.0f);
  for (const auto& line : lines_) {
    for (int64_t offset = 0; offset < frameCount; offset += kQuantumFrames) {
      const float* const samples = &line[delayFrames_ - kReachCells * kCellFrames + offset - kLead];
      if (kMostOvershoot * kernels().peak(samples, kQuantumFrames + kPeakTaps - 1) <= ceiling)
        continue;
      kernels().raiseTruePeaks(samples, interpolationTaps(), kQuantumFrames / kCellFrames,
                               &cellPeaks_[offset / kCellFrames]);
    }
  }
}

float Limiter::nextGain(float allowed) {
  while (!lows_.empty() && lows_.back().second >= allowed) lows_.pop_back();
  lows_.emplace_back(cellCount_, allowed);
  if (lows_.front().first < cellCount_++ - attackCells_ - holdCells_) lows_.pop_front();
  released_ = std::min<double>(lows_.front().second, released_ * releaseFactor_ + releaseStep_);

  shortfalls_.pop_front();
  shortfalls_.push_back(1 - released_);
  cellsSinceShortfall_ = released_ < 1 ? 0 : std::min(attackCells_, cellsSinceShortfall_ + 1);
  if (cellsSinceShortfall_ == attackCells_) return 1;
  double shortfall = 0;
  auto weight = attackWeights_.begin();
  for (const double each : shortfalls_) shortfall += each * *weight++;
  return static_cast<float>(std::max(0.0, 1 - shortfall));
}

}  // namespace qrt
