#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "io/source.h"
#include "mix/curve.h"
#include "mix/pitch_path.h"
#include "mix/ring.h"
#include "mix/sinc_bank.h"

namespace qrt {

constexpr int kMaxTracks = 256;
constexpr int kMaxChannels = 64;

// A note has two sides, left and right.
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
  // The bus channel of each side, for a note that has no azimuth.
  std::array<int, kSides> channels;
  // The size of the vocoder's window, a power of two that suits the source's rate.
  int windowFrames;

  bool isMono() const { return weights[0] == weights[1]; }
};

// An input from some frame on.
struct Excerpt {
  const Input* input;
  // The first source frame heard. A reversed excerpt reads down from it.
  int64_t sourceFrame;
  bool reversed;
};

struct Note {
  Excerpt excerpt;
  // The source is made this many times as long, before it is played at the note's speed.
  double stretch;
  int track;
  // Its index in Levels::sounds.
  int sound;
  FrameRange frames;
  std::array<double, kSides> gains;
  // These count frames from the note's start.
  PitchPath pitch;
  std::vector<Envelope> envelopes;
  std::optional<Curve> azimuth;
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
  // Either empty, or a speaker for each channel.
  Ring ring;
  // The degrees between the two sides of a stereo note that has an azimuth.
  double stereoWidth = 0;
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
