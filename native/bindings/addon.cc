#include "bindings/exports.h"

namespace {

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  qrt::bindings::exportMixing(env, exports);
  qrt::bindings::exportSources(env, exports);
  qrt::bindings::exportBlocks(env, exports);
  qrt::bindings::exportPlayback(env, exports);
  qrt::bindings::exportScsi(env, exports);
  qrt::bindings::exportIoctl(env, exports);
  return exports;
}

}  // namespace

NODE_API_MODULE(qrt, initialize)
