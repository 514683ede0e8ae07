#include <cstring>
#include <stdexcept>

#include "bindings/async.h"
#include "bindings/exports.h"
#include "bindings/job.h"
#include "bindings/peaks.h"
#include "bindings/plan_reader.h"
#include "io/written_prefix.h"
#include "kernels/kernels.h"
#include "mix/render.h"

namespace qrt::bindings {
namespace {

RenderRequest readRequest(const Fields& fields) {
  const SampleFormat format = readSampleFormat(fields.fields("format"));
  const bool isCompanded =
      format.coding == SampleCoding::kALaw || format.coding == SampleCoding::kMuLaw;
  if (isCompanded || format.byteCount > 4) {
    throw Napi::RangeError::New(fields.env(), "the mixer cannot write this sample format");
  }
  const int64_t firstFrame = fields.count("firstFrame");
  RenderRequest request{
      {readArrangement(fields.fields("arrangement")), readLevels(fields.fields("levels")),
       fields.flag("isBestQuality") ? Quality::kBest : Quality::kStandard},
      {firstFrame, firstFrame + fields.count("frameCount")},
      format,
      fields.flag("dither"),
      fields.flag("foldsDown"),
      fields.integer("loudnessRate", 0, 1 << 20),
      fields.integer("threadCount", 1, 1024),
      fields.integer("blockFrames", 1, 1 << 20),
      fields.flag("isWetOnly"),
      {}};
  request.isBinaural = request.foldsDown && fields.flag("isBinaural");
  return request;
}

Napi::Value toJavaScript(Napi::Env env, const RenderResult& rendered) {
  const auto& [report, powers, truePeak] = rendered;
  auto result = peaksToJavaScript(env, report);
  auto weightedPowers = Napi::Float64Array::New(env, powers.size());
  std::copy(powers.begin(), powers.end(), weightedPowers.Data());
  result["weightedPowers"] = weightedPowers;
  result["truePeak"] = truePeak;
  return result;
}

Napi::Value renderToFile(const Napi::CallbackInfo& info) {
  const Fields target(info[1]);
  const auto progress = std::make_shared<JobProgress>();
  const auto written = std::make_shared<WrittenPrefix>();
  auto work = [request = readRequest(Fields(info[0])), written, path = target.text("path"),
               name = target.text("name"), dataOffset = target.count("dataOffset"),
               progress]() mutable {
    const File file(path, File::Access::kWrite);
    request.write = [&](int64_t offset, const uint8_t* bytes, size_t byteCount) {
      try {
        file.writeAt(dataOffset + offset, bytes, byteCount);
      } catch (const std::runtime_error& error) {
        throw std::runtime_error("cannot write " + name + ": " + error.what());
      }
      written->add(offset, static_cast<int64_t>(byteCount));
    };
    return render(std::exchange(request, {}), *progress);
  };
  auto job = makeJob(runAsync(info.Env(), std::move(work), toJavaScript), progress);
  job["bytesWritten"] = Napi::Function::New(info.Env(), [written](const Napi::CallbackInfo& call) {
    return Napi::Number::New(call.Env(), static_cast<double>(written->byteCount()));
  });
  return job;
}

// JavaScript owns the memory, since Electron forbids external buffers.
Napi::Value renderToMemory(const Napi::CallbackInfo& info) {
  RenderRequest request = readRequest(Fields(info[0]));
  auto target = info[1].As<Napi::Uint8Array>();
  if (static_cast<int64_t>(target.ByteLength()) < request.frames.count() * request.frameBytes()) {
    throw Napi::RangeError::New(info.Env(), "the buffer is too small");
  }
  request.write = [memory = target.Data()](int64_t offset, const uint8_t* bytes, size_t count) {
    std::memcpy(memory + offset, bytes, count);
  };
  const auto progress = std::make_shared<JobProgress>();
  auto work = [request = std::move(request), progress]() mutable {
    return render(std::exchange(request, {}), *progress);
  };
  auto finish = [keepAlive = Napi::Persistent(target)](Napi::Env env, const RenderResult& report) {
    return toJavaScript(env, report);
  };
  return makeJob(runAsync(info.Env(), std::move(work), std::move(finish)), progress);
}

Napi::Value measureRender(const Napi::CallbackInfo& info) {
  const auto progress = std::make_shared<JobProgress>();
  auto work = [request = readRequest(Fields(info[0])), progress]() mutable {
    request.write = [](int64_t, const uint8_t*, size_t) {};
    return render(std::exchange(request, {}), *progress);
  };
  return makeJob(runAsync(info.Env(), std::move(work), toJavaScript), progress);
}

Napi::Value kernelNames(const Napi::CallbackInfo& info) {
  auto available = Napi::Array::New(info.Env());
  for (auto set = availableKernels(); *set; set++) available[available.Length()] = (*set)->name;
  auto names = Napi::Object::New(info.Env());
  names["inUse"] = kernels().name;
  names["available"] = available;
  return names;
}

}  // namespace

void exportMixing(Napi::Env env, Napi::Object exports) {
  exports["renderToFile"] = Napi::Function::New(env, renderToFile);
  exports["renderToMemory"] = Napi::Function::New(env, renderToMemory);
  exports["measureRender"] = Napi::Function::New(env, measureRender);
  exports["kernelNames"] = Napi::Function::New(env, kernelNames);
}

}  // namespace qrt::bindings
