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

}  // namespace

void exportScsi(Napi::Env env, Napi::Object exports) {
  exports["sendScsi"] = Napi::Function::New(env, send);
}

}  // namespace qrt::bindings
