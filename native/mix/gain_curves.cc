#include "mix/gain_curves.h"

#include <utility>

#include "kernels/kernels.h"

namespace qrt {
namespace {

constexpr double kHalfPi = kPi / 2;

double shaped(Shape shape, double x) {
  switch (shape) {
    case Shape::kTrig:
      return std::sin(kHalfPi * x);
    case Shape::kInverseTrig:
      return 1 - std::cos(kHalfPi * x);
    case Shape::kExp:
      return 1 - (1 - x) * (1 - x);
    case Shape::kInverseExp:
      return x * x;
    case Shape::kLinear:
      break;
  }
  return x;
}

}  // namespace

void GainCurves::SideGain::multiply(const CurvePiece& piece, Shape shape, FrameRange frames) {
  const int count = static_cast<int>(piece.frames.count());
  // A piece of one frame may lie on a line too steep for a float.
  const double slope = count > 1 ? piece.step : 0;
  if (count == frames.count() && (slope == 0 || (step == 0 && shape == Shape::kLinear))) {
    const double value = shaped(shape, piece.firstValue);
    step = step * value + first * slope;
    first *= value;
    return;
  }
  if (!std::exchange(hasValues, true)) values.fill(1);
  float* const part = &values[piece.frames.first - frames.first];
  if (shape == Shape::kLinear) {
    return kernels().multiplyByRamp(part, count, static_cast<float>(piece.firstValue),
                                    static_cast<float>(slope));
  }
  for (int i = 0; i < count; i++) {
    part[i] *= static_cast<float>(shaped(shape, piece.firstValue + slope * i));
  }
}

void GainCurves::evaluate(const Note& note, const Track& track, FrameRange frames) {
  frameCount_ = static_cast<int>(frames.count());
  isShared_ = std::all_of(note.envelopes.begin(), note.envelopes.end(),
                          [](const Envelope& each) { return each.side == Side::kBoth; });
  for (int index = 0; index < (isShared_ ? 1 : kSides); index++) {
    SideGain& gain = sides_[index];
    gain.first = 1;
    gain.step = 0;
    gain.hasValues = false;
    const auto multiply = [&](Curve curve, Shape shape, FrameRange range) {
      curve.forEachPiece(range,
                         [&](const CurvePiece& piece) { gain.multiply(piece, shape, range); });
    };
    for (const Curve& curve : track.gainCurves) multiply(curve, Shape::kLinear, frames);
    for (const auto& [curve, side, shape] : note.envelopes) {
      if (side == (index == 0 ? Side::kRight : Side::kLeft)) continue;
      multiply(curve, shape, frames.shifted(-note.frames.first));
    }
  }
}

void GainCurves::accumulate(int side, const float* samples, float level, float* bus) const {
  const SideGain& gain = sides_[isShared_ ? 0 : side];
  kernels().accumulate(bus, samples, static_cast<float>(gain.first * level),
                       static_cast<float>(gain.step * level),
                       gain.hasValues ? gain.values.data() : nullptr, frameCount_);
}

}  // namespace qrt
