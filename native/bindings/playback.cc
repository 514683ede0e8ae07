#include "audio/player.h"
#include "bindings/async.h"
#include "bindings/exports.h"
#include "bindings/plan_reader.h"

namespace qrt::bindings {
namespace {

// What the functions of one NativePlayer share. The player stops when they are all collected.
struct Session {
  explicit Session(std::shared_ptr<Player> opened) : player(std::move(opened)) {}
  ~Session() { player->stop(); }

  std::shared_ptr<Player> player;
  // Weak, so that the sources close as soon as playing ends.
  std::weak_ptr<const Arrangement> arrangement;
  int trackCount = 0;
  int outputCount = 0;

  // With no arrangement, the plan is the present one at new levels; or nullptr if that has gone.
  std::shared_ptr<const Plan> readPlan(const Fields& fields) {
    const Napi::Value given = fields.get("arrangement");
    const auto next = given.IsUndefined() ? arrangement.lock() : readArrangement(Fields(given));
    if (!next) return nullptr;
    arrangement = next;
    outputCount = next->channelCount;
    trackCount = static_cast<int>(next->tracks.size());
    return std::make_shared<const Plan>(Plan{next, readLevels(fields.fields("levels"))});
  }
};

ClickSection readClickSection(Napi::Value value) {
  const Fields fields(value);
  return {fields.number("firstFrame", 0, 1e300), fields.number("framesPerBeat", 1, 1e9),
          fields.number("firstBeat", 0, 64), fields.integer("beatsPerBar", 1, 64)};
}

Player::Controls readControls(const Fields& fields, int rate) {
  return {{fields.count("firstFrame"), fields.count("endFrame")},
          fields.flag("loop"),
          fields.number("lookAheadSeconds", 0.001, Player::kMaxLookAheadSeconds),
          std::make_shared<std::vector<ClickSection>>(fields.list("click", readClickSection)),
          fields.flag("isBinaural") ? Head::at(rate) : nullptr};
}

Napi::Value readStatus(Napi::Env env, Session& session) {
  const Player::Status status = session.player->status();
  DeviceFeed& feed = session.player->feed();
  auto outputPeaks = Napi::Array::New(env);
  for (int channel = 0; channel < session.outputCount; channel++) {
    outputPeaks[channel] = feed.outputPeaks[channel].take();
  }
  auto foldedPeaks = Napi::Array::New(env);
  for (int side = 0; side < kSides; side++) foldedPeaks[side] = feed.foldedPeaks[side].take();
  auto trackPeaks = Napi::Array::New(env);
  for (int i = 0; i < session.trackCount * kSides; i++) {
    trackPeaks[i] = feed.trackPeaks[i / kSides][i % kSides].take();
  }
  auto result = Napi::Object::New(env);
  result["isClosed"] = status.isClosed;
  result["frame"] = static_cast<double>(status.frame);
  result["underrunCount"] = status.underrunCount;
  result["isWaiting"] = feed.isWaiting.load();
  result["waitCount"] = feed.waitCount.load();
  result["failure"] = status.failure;
  result["sourceFault"] = status.sourceFault;
  result["shortTermPower"] = feed.shortTermPower.load();
  result["limiterGain"] = 1 - feed.reduction.take();
  result["outputPeaks"] = outputPeaks;
  result["foldedPeaks"] = foldedPeaks;
  result["trackPeaks"] = trackPeaks;
  return result;
}

Napi::Value wrapPlayer(Napi::Env env, std::shared_ptr<Player> player) {
  const auto session = std::make_shared<Session>(player);
  auto result = Napi::Object::New(env);
  const auto method = [&](const char* name, auto body) {
    result[name] = Napi::Function::New(
        env, [session, body](const Napi::CallbackInfo& info) { return body(*session, info); });
  };
  using Info = const Napi::CallbackInfo&;
  result["deviceName"] = player->deviceName();
  result["rate"] = player->rate();
  result["channelCount"] = player->channelCount();
  method("start", [](Session& self, Info info) {
    const auto plan = self.readPlan(Fields(info[0]));
    if (!plan) throw Napi::TypeError::New(info.Env(), "the plan has no arrangement");
    const Fields controls(info[1]);
    self.player->start(plan, readControls(controls, self.player->rate()),
                       controls.count("startFrame"));
  });
  method("setPlan", [](Session& self, Info info) {
    const int64_t shiftFrames =
        info[1].IsNumber()
            ? std::clamp(info[1].As<Napi::Number>().Int64Value(), -kMaxFrames, kMaxFrames)
            : 0;
    if (const auto plan = self.readPlan(Fields(info[0]))) self.player->setPlan(plan, shiftFrames);
  });
  method("setControls", [](Session& self, Info info) {
    self.player->setControls(readControls(Fields(info[0]), self.player->rate()));
  });
  method("setPaused", [](Session& self, Info info) {
    self.player->feed().isPaused = info[0].As<Napi::Boolean>();
  });
  method("stop", [](Session& self, Info) { self.player->stop(); });
  method("status", [](Session& self, Info info) { return readStatus(info.Env(), self); });
  return result;
}

Napi::Value openPlayer(const Napi::CallbackInfo& info) {
  const Fields fields(info[0]);
  const OutputRequest request{fields.integer("position", 0, 1 << 20), fields.text("device"),
                              fields.integer("rate", 1, 1 << 20),
                              fields.integer("channelCount", 1, kMaxChannels)};
  return runAsync(
      info.Env(), [request] { return std::make_shared<Player>(request); }, wrapPlayer);
}

Napi::Value loadAudioLibrary(const Napi::CallbackInfo& info) {
  const auto paths = Fields(info[0]).list(
      "paths", [](Napi::Value path) { return path.As<Napi::String>().Utf8Value(); });
  return runAsync(
      info.Env(), [paths] { return useAudioLibrary(paths); },
      [](Napi::Env env, const std::vector<std::string>& reasons) {
        auto list = Napi::Array::New(env);
        for (const std::string& reason : reasons) list[list.Length()] = reason;
        return list;
      });
}

Napi::Value listDevices(const Napi::CallbackInfo& info) {
  const auto work = [afresh = Fields(info[0]).flag("afresh")] { return listOutputDevices(afresh); };
  return runAsync(info.Env(), work, [](Napi::Env env, const auto& devices) {
    auto list = Napi::Array::New(env);
    for (const OutputDevice& device : devices) {
      auto item = Napi::Object::New(env);
      item["name"] = device.name;
      item["hostApi"] = device.hostApi;
      item["channelCount"] = device.channelCount;
      item["defaultRate"] = device.defaultRate;
      item["isDefault"] = device.isDefault;
      item["isHostDefault"] = device.isHostDefault;
      list[list.Length()] = item;
    }
    return list;
  });
}

Napi::Value releaseDevices(const Napi::CallbackInfo& info) {
  const auto work = [] {
    releaseAudio();
    return true;
  };
  return runAsync(info.Env(), work, [](Napi::Env env, bool) { return env.Undefined(); });
}

}  // namespace

void exportPlayback(Napi::Env env, Napi::Object exports) {
  exports["loadAudioLibrary"] = Napi::Function::New(env, loadAudioLibrary);
  exports["listDevices"] = Napi::Function::New(env, listDevices);
  exports["releaseDevices"] = Napi::Function::New(env, releaseDevices);
  exports["openPlayer"] = Napi::Function::New(env, openPlayer);
}

}  // namespace qrt::bindings
