// POSIX ioctl, for requests whose structures are laid out in TypeScript.
#include <cerrno>
#include <cstring>

#include "bindings/async.h"
#include "bindings/exports.h"
#include "bindings/fields.h"

#ifndef _WIN32
#include <sys/ioctl.h>
#endif

namespace qrt::bindings {
namespace {

// No request number can state a larger argument, so the kernel stays inside ours.
constexpr size_t kArgumentRoomBytes = 1 << 14;

struct Call {
  int descriptor;
  unsigned long request;
  size_t argumentBytes;
  size_t pointerOffset;
  std::vector<uint8_t> argument;
  std::vector<uint8_t> data;
  int error;
};

Call perform(Call call) {
  if (!call.data.empty()) {
    void* const address = call.data.data();
    std::memcpy(call.argument.data() + call.pointerOffset, &address, sizeof address);
  }
#ifdef _WIN32
  call.error = ENOSYS;
#else
  do {
    call.error = ioctl(call.descriptor, call.request, call.argument.data()) < 0 ? errno : 0;
  } while (call.error == EINTR);
#endif
  return call;
}

Napi::Value toJavaScript(Napi::Env env, const Call& call) {
  auto reply = Napi::Object::New(env);
  reply["error"] = call.error;
  reply["argument"] = Napi::Buffer<uint8_t>::Copy(env, call.argument.data(), call.argumentBytes);
  reply["data"] = Napi::Buffer<uint8_t>::Copy(env, call.data.data(), call.data.size());
  return reply;
}

Napi::Value send(const Napi::CallbackInfo& info) {
  const Fields fields(info[0]);
  const auto argument = fields.get("argument").As<Napi::Uint8Array>();
  Call call{};
  call.descriptor = fields.integer("descriptor", 0, INT32_MAX);
  call.request = static_cast<unsigned long>(fields.number("request", 0, UINT32_MAX));
  call.argumentBytes = argument.ByteLength();
  checked(info.Env(), "argument", static_cast<double>(call.argumentBytes), 1, kArgumentRoomBytes);
  call.argument.assign(argument.Data(), argument.Data() + call.argumentBytes);
  call.argument.resize(kArgumentRoomBytes);
  call.data.resize(fields.integer("readBytes", 0, 1 << 20));
  if (!call.data.empty()) {
    const int lastOffset = static_cast<int>(call.argumentBytes) - static_cast<int>(sizeof(void*));
    call.pointerOffset = fields.integer("pointerOffset", 0, lastOffset);
  }
  auto work = [call = std::move(call)]() mutable { return perform(std::move(call)); };
  return runAsync(info.Env(), std::move(work), toJavaScript);
}

}  // namespace

void exportIoctl(Napi::Env env, Napi::Object exports) {
  exports["sendIoctl"] = Napi::Function::New(env, send);
}

}  // namespace qrt::bindings
