#include "bindings/plan_reader.h"

namespace qrt::bindings {
namespace {

// 72 semitones on top of the widest ratio of rates.
constexpr double kMaxOctaves = 16;
constexpr double kMinStretch = 0.25, kMaxStretch = 100;

float readWeight(Napi::Value value) { return value.As<Napi::Number>(); }

void readInputs(const Fields& fields, Arrangement& arrangement) {
  const auto sources = fields.list("sources", [](Napi::Value layout) {
    return std::make_shared<const Source>(readSourceLayout(Fields(layout)));
  });
  arrangement.inputs = fields.list("inputs", [&](Napi::Value value) {
    const Fields input(value);
    Input result{sources[input.integer("source", 0, static_cast<int>(sources.size()) - 1)],
                 {input.list("left", readWeight), input.list("right", readWeight)},
                 {input.integer("leftChannel", 0, kMaxChannels),
                  input.integer("rightChannel", 0, kMaxChannels)},
                 1 << input.integer("windowBits", 6, 16)};
    result.ringChannel = input.integer("ringChannel", -1, result.source->layout().channelCount - 1);
    for (auto& weights : result.weights) weights.resize(result.source->layout().channelCount);
    return result;
  });
}

std::vector<Curve> readCurves(const Fields& fields, Arrangement& arrangement) {
  const Fields points = fields.fields("points");
  const Column frame(points, "frame"), value(points, "value");
  for (size_t row = 0; row < frame.size(); row++) {
    arrangement.points.push_back({frame.number(row), value.number(row)});
  }

  const Column pointCount(fields.fields("curves"), "pointCount");
  std::vector<Curve> curves;
  for (size_t row = 0, first = 0; row < pointCount.size(); row++) {
    const auto left = static_cast<double>(arrangement.points.size() - first);
    const Curve curve{arrangement.points.data() + first,
                      static_cast<int>(pointCount.number(row, 1, left))};
    for (int i = 1; i < curve.count; i++) {
      frame.number(first + i, curve.points[i - 1].frame);  // Frames must not fall.
    }
    curves.push_back(curve);
    first += curve.count;
  }
  return curves;
}

std::vector<std::vector<Envelope>> readEnvelopes(const Fields& table,
                                                 const std::vector<Curve>& curves,
                                                 size_t noteCount) {
  const Column note(table, "note"), curve(table, "curve"), side(table, "side"),
      shape(table, "shape");
  std::vector<std::vector<Envelope>> envelopes(noteCount);
  for (size_t row = 0; row < note.size(); row++) {
    envelopes[note.index(row, noteCount)].push_back({curves[curve.index(row, curves.size())],
                                                     static_cast<Side>(side.index(row, 3)),
                                                     static_cast<Shape>(shape.index(row, 5))});
  }
  return envelopes;
}

std::vector<std::vector<Filter>> readFilters(const Fields& table, const std::vector<Curve>& curves,
                                             size_t noteCount) {
  const Column note(table, "note"), kind(table, "kind"), curve(table, "curve"), q(table, "q"),
      gain(table, "gain");
  std::vector<std::vector<Filter>> filters(noteCount);
  for (size_t row = 0; row < note.size(); row++) {
    filters[note.index(row, noteCount)].push_back(
        {static_cast<FilterKind>(kind.index(row, 4)), curves[curve.index(row, curves.size())],
         q.number(row, 1e-6, 1e6), gain.number(row, 1e-9, 1e9)});
  }
  return filters;
}

Reverb readReverb(const Fields& fields) {
  Reverb reverb{fields.integer("frameCount", 1, 1 << 26), nullptr, 0, {}, 0, 0, 0};
  if (fields.get("source").IsUndefined()) {
    reverb.decaySeconds = fields.number("decaySeconds", 1e-9, 1e3);
    reverb.predelaySeconds = fields.number("predelaySeconds", 0, 1e3);
    reverb.damping = fields.number("damping", 0, 1);
  } else {
    reverb.source = std::make_shared<const Source>(readSourceLayout(fields.fields("source")));
    reverb.sourceOctaves = fields.number("sourceOctaves", -kMaxOctaves, kMaxOctaves);
    reverb.trueStereoLeft = fields.integer("trueStereoLeft", -1, 1);
    reverb.sourceStamp = fields.text("sourceStamp");
  }
  return reverb;
}

void readNotes(const Fields& fields, const std::vector<Curve>& curves, Arrangement& arrangement) {
  const Fields table = fields.fields("notes");
  const Column input(table, "input"), sound(table, "sound"), track(table, "track"),
      startFrame(table, "startFrame"), frameCount(table, "frameCount"),
      sourceFrame(table, "sourceFrame"), reversed(table, "reversed"), leftGain(table, "leftGain"),
      rightGain(table, "rightGain"), pitchCurve(table, "pitchCurve"), stretch(table, "stretch"),
      azimuthCurve(table, "azimuthCurve"), loopFrames(table, "loopFrames"),
      seamFrames(table, "seamFrames"), send(table, "send");
  auto filters = readFilters(fields.fields("filters"), curves, input.size());
  auto envelopes = readEnvelopes(fields.fields("envelopes"), curves, input.size());

  for (size_t row = 0; row < input.size(); row++) {
    const Curve pitch = curves[pitchCurve.index(row, curves.size())];
    for (int i = 0; i < pitch.count; i++) {
      checked(fields.env(), "pitch", pitch.points[i].value, -kMaxOctaves, kMaxOctaves);
      checked(fields.env(), "pitch frame", pitch.points[i].frame, 0, kMaxFrames);
    }
    const int64_t first = startFrame.count(row);
    const auto trackIndex = static_cast<int>(track.index(row, arrangement.tracks.size()));
    std::optional<Curve> azimuth;
    if (azimuthCurve.number(row) >= 0 && !arrangement.ring.speakers().empty()) {
      azimuth = curves[azimuthCurve.index(row, curves.size())];
    }
    const int64_t runUpFrames = settlingFrames(filters[row]);
    arrangement.hasFilters = arrangement.hasFilters || !filters[row].empty();
    arrangement.tracks[trackIndex].notes.push_back(
        {{&arrangement.inputs[input.index(row, arrangement.inputs.size())], sourceFrame.count(row),
          reversed.number(row) != 0, loopFrames.count(row),
          std::min(seamFrames.count(row), loopFrames.count(row) / 2)},
         stretch.number(row, kMinStretch, kMaxStretch),
         trackIndex,
         static_cast<int>(sound.index(row, INT32_MAX)),
         {first, first + frameCount.count(row)},
         {leftGain.number(row), rightGain.number(row)},
         PitchPath(pitch),
         std::move(envelopes[row]),
         azimuth,
         std::move(filters[row]),
         runUpFrames,
         static_cast<float>(send.number(row))});
  }
  for (Track& each : arrangement.tracks) each.index();
}

Speaker readSpeaker(Napi::Value value) {
  const Fields speaker(value);
  const auto gain = [&](const char* side) {
    return static_cast<float>(speaker.number(side, 0, 1));
  };
  return {speaker.number("azimuth", -360, 360), {gain("left"), gain("right")}};
}

std::array<double, kSides> readFaders(Napi::Value value) {
  const Fields faders(value);
  return {faders.number("left", -1e300, 1e300), faders.number("right", -1e300, 1e300)};
}

}  // namespace

std::shared_ptr<const Arrangement> readArrangement(const Fields& fields) {
  const auto arrangement = std::make_shared<Arrangement>();
  arrangement->channelCount = fields.integer("channelCount", 1, kMaxChannels);
  arrangement->frameCount = fields.count("frameCount");
  arrangement->tracks.resize(fields.integer("trackCount", 1, kMaxTracks));
  arrangement->ring = Ring(fields.list("speakers", readSpeaker));
  checked(fields.env(), "speakers", static_cast<double>(arrangement->ring.speakers().size()), 0,
          arrangement->channelCount);
  arrangement->stereoWidth = fields.number("stereoWidth", 0, 360);
  arrangement->rate = fields.integer("rate", 1, 1 << 20);
  arrangement->ceiling = static_cast<float>(fields.number("ceiling", 0, 1e6));
  if (!fields.get("reverb").IsUndefined())
    arrangement->reverb = readReverb(fields.fields("reverb"));
  readInputs(fields, *arrangement);
  const std::vector<Curve> curves = readCurves(fields, *arrangement);
  readNotes(fields, curves, *arrangement);

  const Fields trackCurves = fields.fields("trackCurves");
  const Column track(trackCurves, "track"), curve(trackCurves, "curve");
  for (size_t row = 0; row < track.size(); row++) {
    arrangement->tracks[track.index(row, arrangement->tracks.size())].gainCurves.push_back(
        curves[curve.index(row, curves.size())]);
  }
  return arrangement;
}

Levels readLevels(const Fields& fields) {
  const auto readGain = [](Napi::Value value) { return value.As<Napi::Number>().DoubleValue(); };
  return {fields.list("sounds", readGain), fields.list("tracks", readFaders),
          readFaders(fields.get("output"))};
}

}  // namespace qrt::bindings
