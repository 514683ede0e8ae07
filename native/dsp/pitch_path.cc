#include "dsp/pitch_path.h"

#include "kernels/kernels.h"

namespace qrt {
namespace {

constexpr double kLn2 = 0.693147180559945309417;

// The source frames read while the pitch moves in a straight line.
double distance(double frameCount, double firstOctaves, double lastOctaves) {
  const double growth = (lastOctaves - firstOctaves) * kLn2;
  return frameCount * std::exp2(firstOctaves) * (growth == 0 ? 1 : std::expm1(growth) / growth);
}

}  // namespace

PitchPath::PitchPath(Curve octaves)
    : octaves_(octaves), firstSpeed_(std::exp2(octaves.points->value)) {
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
  if (isConstant_ || piece.pointIndex < 0) return frame * firstSpeed_;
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

OctaveRange PitchPath::octavesIn(FrameRange frames) const {
  if (isConstant_) return {octaves_.points->value, octaves_.points->value};
  OctaveRange range{HUGE_VAL, -HUGE_VAL};
  octaves_.forEachPiece(frames, [&](const CurvePiece& piece) {
    const double rise = piece.step * static_cast<double>(piece.frames.count() - 1);
    range.lowest = std::min(range.lowest, piece.firstValue + std::min(rise, 0.0));
    range.highest = std::max(range.highest, piece.firstValue + std::max(rise, 0.0));
  });
  return range;
}

int64_t PitchPath::fillPositions(FrameRange frames, double* positions) const {
  int64_t origin = 0;
  octaves_.forEachPiece(frames, [&](const CurvePiece& piece) {
    const double position = positionOf(piece);
    double* const first = positions + (piece.frames.first - frames.first);
    if (first == positions) origin = static_cast<int64_t>(position);
    // A piece of one frame may lie on a line too steep for a double.
    const double step = piece.frames.count() > 1 ? piece.step : 0;
    kernels().fillSeries(
        std::max(first == positions ? 0 : first[-1], position - static_cast<double>(origin)),
        isConstant_ ? firstSpeed_ : distance(1, piece.firstValue, piece.firstValue + step),
        step == 0 ? 1 : std::exp2(step), static_cast<int>(piece.frames.count()), first);
  });
  return origin;
}

}  // namespace qrt
