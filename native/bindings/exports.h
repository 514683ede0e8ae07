#pragma once

// Each adds its part of the Addon interface, which src/system/addon-types.ts declares.

#include <napi.h>

namespace qrt::bindings {

void exportMixing(Napi::Env env, Napi::Object exports);
void exportSources(Napi::Env env, Napi::Object exports);
void exportBlocks(Napi::Env env, Napi::Object exports);
void exportPlayback(Napi::Env env, Napi::Object exports);
void exportScsi(Napi::Env env, Napi::Object exports);
void exportIoctl(Napi::Env env, Napi::Object exports);

}  // namespace qrt::bindings
