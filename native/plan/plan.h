#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "base/curve.h"
#include "dsp/filter.h"
#include "dsp/pitch_path.h"
#include "dsp/ring.h"
#include "io/source.h"

namespace qrt {

constexpr int kMaxTracks = 256;
constexpr int kMaxChannels = 64;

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
  // If it is one channel of a sound that keeps them all, which. They are stretched as one.
  int ringChannel = -1;

  bool isMono() const { return weights[0] == weights[1]; }
};

// An input from some frame on.
struct Excerpt {
  const Input* input;
  // The first source frame heard. A reversed excerpt reads down from it.
  int64_t sourceFrame;
  bool reversed;
  // Unless this is 0, so many frames go round and round. Each pass starts `seamFrames` before the
  // last one ends, and they cross at equal power. That is at most half of them.
  int64_t loopFrames = 0;
  int64_t seamFrames = 0;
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
  std::vector<Filter> filters;
  // The frames of running up to the middle of the note that its filters need.
  int64_t runUpFrames;
  // The share of it that also goes to the reverb.
  float send;
  // How many notes of its track and sound start with it, and come before it.
  int twinsBefore = 0;

  // Tells it from every other note of its plan, and finds it again in an edited one.
  using Identity = std::tuple<int, int64_t, int, int>;
  Identity identity() const { return {track, frames.first, sound, twinsBefore}; }
};

struct Track {
  // In order of their starts, which is the order in which they are added up. They may overlap.
  std::vector<Note> notes;
  // In frames of the mix.
  std::vector<Curve> gainCurves;

  // Must be called once the notes are in, and before they are looked for.
  void index();

  template <typename Visitor>
  void forEachNoteIn(FrameRange frames, Visitor&& visit) const {
    search(0, notes.size(), frames, visit);
  }

 private:
  int64_t findReach(size_t first, size_t end);

  template <typename Visitor>
  void search(size_t first, size_t end, FrameRange frames, Visitor& visit) const {
    const size_t middle = (first + end) / 2;
    if (first == end || reaches_[middle] <= frames.first) return;
    search(first, middle, frames, visit);
    if (notes[middle].frames.first >= frames.end) return;
    if (notes[middle].frames.end > frames.first) visit(notes[middle]);
    search(middle + 1, end, frames, visit);
  }

  // For the note in the middle of each part that a search halves, the last end in that part.
  std::vector<int64_t> reaches_;
};

// The response of a reverb: a recorded one or, without a source, a computed room.
struct Reverb {
  int64_t frameCount;
  std::shared_ptr<const Source> source;
  // The source's rate, in octaves from the mix's.
  double sourceOctaves;
  // Tells a source from the same file after it has been written again.
  std::string sourceStamp;
  double decaySeconds;
  double predelaySeconds;
  double damping;
  // The mix's left channel if the source's four are left to left and to right, then right to each.
  int trueStereoLeft = -1;

  bool operator==(const Reverb& other) const {
    const auto fields = [](const Reverb& each) {
      return std::tie(each.frameCount, each.sourceOctaves, each.sourceStamp, each.decaySeconds,
                      each.predelaySeconds, each.damping, each.trueStereoLeft);
    };
    return fields(*this) == fields(other);
  }
};

// What is played and when. It never changes once built, so threads share it without locks.
struct Arrangement {
  Arrangement() = default;
  // Notes and curves point into the vectors below.
  Arrangement(const Arrangement&) = delete;
  Arrangement& operator=(const Arrangement&) = delete;

  int rate = 0;
  int channelCount = 2;
  // Either empty, or a speaker for each channel.
  Ring ring;
  // The degrees between the two sides of a stereo note that has an azimuth.
  double stereoWidth = 0;
  int64_t frameCount = 0;
  std::vector<Track> tracks;
  std::vector<Input> inputs;
  std::vector<CurvePoint> points;
  std::optional<Reverb> reverb;
  // The limit of the true peak, or 0 for none.
  float ceiling = 0;
  bool hasFilters = false;

  bool hasEffects() const { return reverb || ceiling > 0 || hasFilters; }
};

// The faders. They are apart from the arrangement so that moving one does not rebuild it.
// A sound or track that is not listed is at unity.
struct Levels {
  std::vector<double> sounds;
  std::vector<std::array<double, kSides>> tracks;
  std::array<double, kSides> output{1, 1};
};

// The error is under -96 dB up to 17 kHz, or under -130 dB up to 20 kHz, at a rate of 44.1.
enum class Quality { kStandard, kBest };

struct Plan {
  std::shared_ptr<const Arrangement> arrangement;
  Levels levels;
  Quality quality = Quality::kStandard;

  // A speaker on the centre line gets the mean of the output faders.
  float outputLevel(int channel) const {
    const auto& speakers = arrangement->ring.speakers();
    if (channel >= static_cast<int>(speakers.size())) return 1;
    const auto [left, right] = speakers[channel].sides;
    return static_cast<float>((left * levels.output[0] + right * levels.output[1]) /
                              (left + right));
  }
};

}  // namespace qrt
