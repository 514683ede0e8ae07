#include "mix/pitch_path.h"

namespace qrt {
namespace {

constexpr double kLn2 = 0.693147180559945309417;

// The source frames read while the pitch moves in a straight line.
double distance(double frameCount, double firstOctaves, double lastOctaves) {
  const double growth = (lastOctaves - firstOctaves) * kLn2;
  return frameCount * std::exp2(firstOctaves) * (growth == 0 ? 1 : std::expm1(growth) / growth);
}

}  // namespace

PitchPath::PitchPath(Curve octaves) : octaves_(octaves) {
  const CurvePoint* const points = octaves.points;
  isConstant_ = std::all_of(points, points + octaves.count,
                            [&](CurvePoint point) { return point.value == points->value; });
  if (isConstant_) return;
  CurvePoint previous{0, points->value};
  double position = 0;
  for (int i = 0; i < octaves.count; i++) {
    position += distance(points[i].frame - previous.frame, previous.value, points[i].value);
    pointPositions_.push_back(position);
    previous = points[i];
  }
}

double PitchPath::positionOf(const CurvePiece& piece) const {
  const auto frame = static_cast<double>(piece.frames.first);
  if (isConstant_ || piece.pointIndex < 0) return frame * std::exp2(piece.firstValue);
  const CurvePoint point = octaves_.points[piece.pointIndex];
  return pointPositions_[piece.pointIndex] +
         distance(frame - point.frame, point.value, piece.firstValue);
}

double PitchPath::positionAt(int64_t frame) const {
  double position = 0;
  octaves_.forEachPiece({frame, frame + 1},
                        [&](const CurvePiece& piece) { position = positionOf(piece); });
  return position;
}

double PitchPath::highestOctaves(FrameRange frames) const {
  if (isConstant_) return octaves_.points->value;
  double highest = -HUGE_VAL;
  octaves_.forEachPiece(frames, [&](const CurvePiece& piece) {
    const double rise = piece.step * static_cast<double>(piece.frames.count() - 1);
    highest = std::max(highest, piece.firstValue + std::max(rise, 0.0));
  });
  return highest;
}

void PitchPath::fillPositions(FrameRange frames, int64_t origin, int32_t* whole,
                              float* fraction) const {
  octaves_.forEachPiece(frames, [&](const CurvePiece& piece) {
    double position = std::max(0.0, positionOf(piece) - static_cast<double>(origin));
    double advance = distance(1, piece.firstValue, piece.firstValue + piece.step);
    const double ratio = std::exp2(piece.step);
    for (int64_t i = piece.frames.first - frames.first; i < piece.frames.end - frames.first; i++) {
      whole[i] = static_cast<int32_t>(position);
      fraction[i] = static_cast<float>(position - whole[i]);
      position += advance;
      advance *= ratio;
    }
  });
}

}  // namespace qrt
