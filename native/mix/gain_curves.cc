#include "mix/gain_curves.h"

#include "mix/kernels/kernels.h"

namespace qrt {
namespace {

constexpr double kHalfPi = 1.57079632679489661923;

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

void multiplyByCurve(float* gains, Curve curve, Shape shape, FrameRange frames) {
  curve.forEachPiece(frames, [&](const CurvePiece& piece) {
    float* const values = gains + (piece.frames.first - frames.first);
    const int count = static_cast<int>(piece.frames.count());
    if (piece.step == 0 && piece.firstValue == 1) return;
    if (shape == Shape::kLinear) {
      // A piece of one frame may lie on a line too steep for a float.
      const float step = count > 1 ? static_cast<float>(piece.step) : 0;
      return kernels().multiplyByRamp(values, count, static_cast<float>(piece.firstValue), step);
    }
    for (int i = 0; i < count; i++) {
      values[i] *= static_cast<float>(shaped(shape, piece.firstValue + piece.step * i));
    }
  });
}

}  // namespace

void GainCurves::evaluate(const Note& note, const Track& track, FrameRange frames) {
  const FrameRange noteFrames = frames.shifted(-note.frames.first);
  gains_[0].fill(1);
  isShared_ = true;
  for (const Curve& curve : track.gainCurves) {
    multiplyByCurve(gains_[0].data(), curve, Shape::kLinear, frames);
  }
  for (const auto& [curve, side, shape] : note.envelopes) {
    if (side != Side::kBoth && isShared_) {
      gains_[1] = gains_[0];
      isShared_ = false;
    }
    if (side != Side::kRight) multiplyByCurve(gains_[0].data(), curve, shape, noteFrames);
    if (side != Side::kLeft && !isShared_) {
      multiplyByCurve(gains_[1].data(), curve, shape, noteFrames);
    }
  }
}

}  // namespace qrt
