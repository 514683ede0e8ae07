#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "io/source.h"
#include "mix/curve.h"
#include "mix/pitch_path.h"
#include "mix/sinc_bank.h"

namespace qrt {

constexpr int kMaxTracks = 256;
constexpr int kMaxChannels = 64;

// A note has two sides, left and right, which go to neighbouring channels of the bus.
constexpr int kSides = 2;

enum class Side { kBoth, kLeft, kRight };
enum class Shape { kLinear, kTrig, kInverseTrig, kExp, kInverseExp };

struct Envelope {
  Curve curve;
  Side side;
  // Applied to the curve's value, which then lies between 0 and 1.
  Shape shape;
};

// A source, and how its channels become a note's two sides.
struct Input {
  std::shared_ptr<const Source> source;
  // For each side, a weight for each of the source's channels.
  std::array<std::vector<float>, kSides> weights;
  // The bus channel of the left side.
  int firstChannel;

  bool isMono() const { return weights[0] == weights[1]; }
};

struct Note {
  const Input* input;
  // Its index in Levels::sounds.
  int sound;
  FrameRange frames;
  // The first source frame heard. A reversed note reads down from it.
  int64_t sourceFrame;
  bool reversed;
  std::array<double, kSides> gains;
  // Both count frames from the note's start.
  PitchPath pitch;
  std::vector<Envelope> envelopes;
};

struct Track {
  // In time order, never overlapping.
  std::vector<Note> notes;
  // In frames of the mix.
  std::vector<Curve> gainCurves;
};

// What is played and when. It never changes once built, so threads share it without locks.
struct Arrangement {
  Arrangement() = default;
  // Notes and curves point into the vectors below.
  Arrangement(const Arrangement&) = delete;
  Arrangement& operator=(const Arrangement&) = delete;

  int channelCount = 2;
  int64_t frameCount = 0;
  std::vector<Track> tracks;
  std::vector<Input> inputs;
  std::vector<CurvePoint> points;
};

// The faders. They are apart from the arrangement so that moving one does not rebuild it.
// A sound or track that is not listed is at unity.
struct Levels {
  std::vector<double> sounds;
  std::vector<std::array<double, kSides>> tracks;
  std::array<double, kSides> output{1, 1};
};

struct Plan {
  std::shared_ptr<const Arrangement> arrangement;
  Levels levels;
  Quality quality = Quality::kStandard;
};

}  // namespace qrt
