// Decoding compressed sources a block at a time. src/system/addon-*.ts have the contract.

#include "bindings/blocks.h"

#include <cmath>

#include "bindings/exports.h"
#include "bindings/fields.h"
#include "bindings/peaks.h"
#include "io/flac_frames.h"
#include "kernels/kernels.h"
#include "mix/encoder.h"
#include "resample/resampler.h"

namespace qrt::bindings {
namespace {

using SharedSupply = std::shared_ptr<BlockSupply>;

Napi::Value supplyBlocks(const Napi::CallbackInfo& info) {
  const Napi::Env env = info.Env();
  const auto call = std::make_shared<Napi::ThreadSafeFunction>();
  const auto supply =
      std::make_shared<BlockSupply>([call](int64_t ticket, const std::string& path, int64_t block) {
        return napi_ok == call->NonBlockingCall([=](Napi::Env there, Napi::Function listener) {
          listener({Napi::Value::From(there, ticket), Napi::Value::From(there, path),
                    Napi::Value::From(there, block)});
        });
      });
  *call = Napi::ThreadSafeFunction::New(env, info[0].As<Napi::Function>(), "blocks", 0, 1,
                                        [supply](Napi::Env) { supply->close(); });
  call->Unref(env);
  env.SetInstanceData(new SharedSupply(supply));

  auto result = Napi::Object::New(env);
  result["deliver"] = Napi::Function::New(env, [supply](const Napi::CallbackInfo& reply) {
    supply->deliver(reply[0].As<Napi::Number>().Int64Value(), reply[1].As<Napi::String>());
  });
  result["close"] =
      Napi::Function::New(env, [supply](const Napi::CallbackInfo&) { supply->close(); });
  return result;
}

// Typed arrays of 32-bit values, which all have `frameCount` of them.
std::vector<Napi::TypedArray> readPlanes(const Fields& fields, size_t& frameCount) {
  auto planes =
      fields.list("planes", [](Napi::Value value) { return value.As<Napi::TypedArray>(); });
  frameCount = planes.empty() ? 0 : planes[0].ElementLength();
  for (const Napi::TypedArray& plane : planes) {
    if (plane.ElementSize() != 4 || plane.ElementLength() != frameCount) {
      throw Napi::RangeError::New(fields.env(), "the planes are not alike");
    }
  }
  return planes;
}

template <typename T>
T* dataOf(const Napi::TypedArray& array) {
  return reinterpret_cast<T*>(static_cast<uint8_t*>(array.ArrayBuffer().Data()) +
                              array.ByteOffset());
}

Napi::Value decodeFlac(const Napi::CallbackInfo& info) {
  const Fields fields(info[0]);
  const auto bytes = fields.get("bytes").As<Napi::Uint8Array>();
  size_t frameCount = 0;
  FlacTarget target{fields.integer("bits", 4, 32), fields.integer("usualFrames", 0, 65536), {}, {}};
  for (const auto& plane : readPlanes(fields, frameCount))
    target.planes.push_back(dataOf<int32_t>(plane));
  target.frames =
      FrameRange{0, static_cast<int64_t>(frameCount)}.shifted(fields.count("firstFrame"));
  return Napi::Value::From(info.Env(), decodeFlacFrames(bytes.Data(), bytes.ByteLength(), target));
}

template <typename From, typename To, typename Convert>
void scatter(const From* from, size_t count, To* to, size_t stride, Convert convert) {
  for (size_t i = 0; i < count; i++) to[i * stride] = convert(from[i]);
}

template <typename To>
void scatterPlane(const Napi::TypedArray& plane, To* to, size_t stride) {
  constexpr double kFullScale = std::is_integral_v<To> ? 1ull << (8 * sizeof(To) - 1) : 1;
  if (plane.TypedArrayType() == napi_float32_array) {
    scatter(dataOf<float>(plane), plane.ElementLength(), to, stride, [](float sample) {
      if constexpr (!std::is_integral_v<To>) return sample;
      const double scaled = std::nearbyint(std::isnan(sample) ? 0 : sample * kFullScale);
      return static_cast<To>(std::clamp(scaled, -1.0 * kFullScale, kFullScale - 1));
    });
    return;
  }
  scatter(dataOf<int32_t>(plane), plane.ElementLength(), to, stride, [](int32_t word) {
    if constexpr (std::is_integral_v<To>) return static_cast<To>(word >> (32 - 8 * sizeof(To)));
    return static_cast<To>(static_cast<float>(word) * 0x1p-31f);
  });
}

void interleave(const Napi::CallbackInfo& info) {
  const Fields fields(info[0]);
  size_t frameCount = 0;
  const auto planes = readPlanes(fields, frameCount);
  const auto target = fields.get("target").As<Napi::TypedArray>();
  if (target.ElementLength() < frameCount * planes.size() || target.ElementSize() < 2) {
    throw Napi::RangeError::New(info.Env(), "the buffer is too small");
  }
  for (size_t channel = 0; channel < planes.size(); channel++) {
    const auto scatterAs = [&](auto* to) {
      scatterPlane(planes[channel], to + channel, planes.size());
    };
    if (target.TypedArrayType() == napi_float32_array) {
      scatterAs(dataOf<float>(target));
    } else if (target.ElementSize() == 2) {
      scatterAs(dataOf<int16_t>(target));
    } else {
      scatterAs(dataOf<int32_t>(target));
    }
  }
}

Napi::Value encodeFrames(const Napi::CallbackInfo& info) {
  const Fields fields(info[0]);
  const auto samples = fields.get("samples").As<Napi::TypedArray>();
  auto target = fields.get("target").As<Napi::Uint8Array>();
  const int channelCount = fields.integer("channelCount", 1, 1024);
  const bool isFloat = samples.TypedArrayType() == napi_float32_array;
  const SampleFormat from{isFloat ? SampleCoding::kFloat : SampleCoding::kSigned,
                          samples.ElementSize(), false};
  const SampleFormat to = readSampleFormat(fields.fields("format"));
  const FrameRange frames =
      FrameRange{0, static_cast<int64_t>(samples.ElementLength()) / channelCount}.shifted(
          fields.count("firstFrame"));
  if (target.ByteLength() < samples.ElementLength() * to.byteCount || to.byteCount > 4 ||
      frames.first % kQuantumFrames != 0) {
    throw Napi::RangeError::New(info.Env(), "the frames do not fit");
  }
  Encoder encoder(to, fields.flag("dither"));
  Bus bus;
  const int frameBytes = channelCount * from.byteCount;
  const uint8_t* bytes = dataOf<uint8_t>(samples);
  uint8_t* encoded = target.Data();
  for (int64_t first = frames.first; first < frames.end; first += kQuantumFrames) {
    const FrameRange quantum{first, first + kQuantumFrames}, kept = quantum.within(frames);
    const int count = static_cast<int>(kept.count());
    bus.reset(channelCount, quantum);
    for (int channel = 0; channel < channelCount; channel++) {
      kernels().addChannel(from, bytes + channel * from.byteCount, frameBytes, count, 1,
                           bus.at(channel, first));
    }
    encoder.encode(bus, kept, encoded);
    bytes += count * frameBytes;
    encoded += count * channelCount * to.byteCount;
  }
  return peaksToJavaScript(info.Env(), encoder.report());
}

void resample(const Napi::CallbackInfo& info) {
  const Fields fields(info[0]);
  const auto input = fields.get("input").As<Napi::Float32Array>();
  auto output = fields.get("output").As<Napi::Float32Array>();
  const auto rangeOf = [&](const char* name, const Napi::Float32Array& array) {
    return FrameRange{0, static_cast<int64_t>(array.ElementLength())}.shifted(fields.count(name));
  };
  const FrameRange present = rangeOf("inputFrame", input), wanted = rangeOf("outputFrame", output);
  const CurvePoint octaves{0, std::log2(fields.number("speed", 0.001, 1))};
  const PitchPath pitch(Curve{&octaves, 1});
  const auto resampler = std::make_unique<Resampler>();
  SourceWindow window;
  for (int64_t first = quantumStart(wanted.first); first < wanted.end; first += kQuantumFrames) {
    const FrameRange quantum{first, first + kQuantumFrames}, kept = quantum.within(wanted);
    window.copy({input.Data(), input.Data()}, present,
                Resampler::sourceFramesFor(pitch, Quality::kBest, quantum), true);
    const float* const samples = resampler->run(pitch, Quality::kBest, quantum, window)[0];
    std::copy_n(samples + (kept.first - first), kept.count(),
                output.Data() + (kept.first - wanted.first));
  }
}

}  // namespace

SharedSupply blockSupplyOf(Napi::Env env) {
  const auto* const supply = env.GetInstanceData<SharedSupply>();
  if (!supply) throw Napi::Error::New(env, "nothing supplies decoded blocks");
  return *supply;
}

void exportBlocks(Napi::Env env, Napi::Object exports) {
  exports["supplyBlocks"] = Napi::Function::New(env, supplyBlocks);
  exports["decodeFlac"] = Napi::Function::New(env, decodeFlac);
  exports["interleave"] = Napi::Function::New(env, interleave);
  exports["encodeFrames"] = Napi::Function::New(env, encodeFrames);
  exports["resample"] = Napi::Function::New(env, resample);
}

}  // namespace qrt::bindings
