#include "bindings/async.h"
#include "bindings/exports.h"
#include "bindings/fields.h"
#include "mix/waveform.h"

namespace qrt::bindings {
namespace {

Napi::Value measurePeaks(const Napi::CallbackInfo& info) {
  const Fields request(info[0]);
  auto target = info[1].As<Napi::Int16Array>();
  auto work = [layout = readSourceLayout(request.fields("layout")),
               firstFrame = request.count("firstFrame"),
               framesPerBin = request.integer("framesPerBin", 1, 1 << 30), pairs = target.Data(),
               binCount = static_cast<int64_t>(target.ByteLength() / (2 * sizeof(int16_t)))] {
    measureWaveform(Source(layout), firstFrame, framesPerBin, binCount, pairs);
    return true;
  };
  auto finish = [keepAlive = Napi::Persistent(target)](Napi::Env env, bool) {
    return env.Undefined();
  };
  return runAsync(info.Env(), std::move(work), std::move(finish));
}

}  // namespace

void exportSources(Napi::Env env, Napi::Object exports) {
  exports["measurePeaks"] = Napi::Function::New(env, measurePeaks);
}

}  // namespace qrt::bindings
