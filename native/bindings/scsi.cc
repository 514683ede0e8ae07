#include "bindings/async.h"
#include "bindings/exports.h"
#include "bindings/fields.h"
#include "scsi/transport.h"

namespace qrt::bindings {
namespace {

std::vector<uint8_t> bytesOf(Napi::Value value) {
  const auto array = value.As<Napi::Uint8Array>();
  return {array.Data(), array.Data() + array.ByteLength()};
}

Napi::Value toJavaScript(Napi::Env env, const ScsiResult& result) {
  auto reply = Napi::Object::New(env);
  reply["error"] = result.error;
  reply["status"] = result.status;
  reply["sense"] = Napi::Buffer<uint8_t>::Copy(env, result.sense.data(), result.sense.size());
  reply["data"] = Napi::Buffer<uint8_t>::Copy(env, result.data.data(), result.data.size());
  return reply;
}

Napi::Value send(const Napi::CallbackInfo& info) {
  const Fields fields(info[0]);
  ScsiRequest request{bytesOf(fields.get("cdb")), bytesOf(fields.get("dataOut")), false,
                      static_cast<unsigned>(fields.integer("timeoutMs", 1, INT32_MAX))};
  checked(info.Env(), "cdb", static_cast<double>(request.command.size()), 6, 16);
  if (const int readBytes = fields.integer("readBytes", 0, 1 << 20); readBytes > 0) {
    request.isRead = true;
    request.data.assign(readBytes, 0);
  }
  auto work = [descriptor = fields.integer("descriptor", 0, INT32_MAX),
               request = std::move(request)]() mutable {
    return sendScsi(descriptor, std::move(request));
  };
  return runAsync(info.Env(), std::move(work), toJavaScript);
}

#ifdef _WIN32

Napi::Value listLettered(const Napi::CallbackInfo& info) {
  auto list = Napi::Array::New(info.Env());
  for (const LetteredDrive& drive : letteredDrives()) {
    auto entry = Napi::Object::New(info.Env());
    entry["name"] = drive.name;
    entry["isCd"] = drive.isCd;
    list.Set(list.Length(), entry);
  }
  return list;
}

Napi::Value openLettered(const Napi::CallbackInfo& info) {
  const Fields fields(info[0]);
  auto work = [name = fields.text("name"), isExclusive = fields.flag("isExclusive")] {
    return openLetteredDrive(name, isExclusive);
  };
  return runAsync(info.Env(), std::move(work), [](Napi::Env env, const OpenedDrive& drive) {
    auto reply = Napi::Object::New(env);
    reply["error"] = drive.error;
    reply["descriptor"] = drive.descriptor;
    reply["maxTransferBytes"] = static_cast<double>(drive.maxTransferBytes);
    return reply;
  });
}

Napi::Value closeLettered(const Napi::CallbackInfo& info) {
  auto work = [descriptor = info[0].As<Napi::Number>().Int32Value()] {
    closeLetteredDrive(descriptor);
    return true;
  };
  return runAsync(info.Env(), work, [](Napi::Env env, bool) { return env.Undefined(); });
}

#endif

}  // namespace

void exportScsi(Napi::Env env, Napi::Object exports) {
  exports["sendScsi"] = Napi::Function::New(env, send);
#ifdef _WIN32
  exports["letteredDrives"] = Napi::Function::New(env, listLettered);
  exports["openLetteredDrive"] = Napi::Function::New(env, openLettered);
  exports["closeLetteredDrive"] = Napi::Function::New(env, closeLettered);
#endif
}

}  // namespace qrt::bindings
