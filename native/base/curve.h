#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "base/buffers.h"

namespace qrt {

struct CurvePoint {
  double frame;
  double value;
};

// One straight stretch of a curve, over whole frames.
struct CurvePiece {
  FrameRange frames;
  double firstValue;
  double step;
  // The last point at or before the piece, or -1 before the first point.
  int pointIndex;
};

// A view of at least one point, in frame order. The end values hold outside the points, and at
// a step the later value counts.
struct Curve {
  const CurvePoint* points;
  int count;

  // Calls `visit` with pieces that cover `frames` exactly, in order.
  template <typename Visitor>
  void forEachPiece(FrameRange frames, Visitor visit) const {
    const auto isAfter = [](double frame, const CurvePoint& point) { return frame < point.frame; };
    const CurvePoint* next = points;
    for (int64_t first = frames.first; first < frames.end;) {
      const auto frame = static_cast<double>(first);
      next = std::upper_bound(next, points + count, frame, isAfter);
      CurvePiece piece{{first, frames.end}, points->value, 0, static_cast<int>(next - points) - 1};
      if (next != points) piece.firstValue = next[-1].value;
      if (next != points + count) {
        piece.frames.end =
            static_cast<int64_t>(std::min(std::ceil(next->frame), static_cast<double>(frames.end)));
        if (next != points) {
          piece.step = (next->value - next[-1].value) / (next->frame - next[-1].frame);
          piece.firstValue += piece.step * (frame - next[-1].frame);
        }
      }
      visit(piece);
      first = piece.frames.end;
    }
  }
};

}  // namespace qrt
