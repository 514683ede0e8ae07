#pragma once

#include <napi.h>

#include "mix/encoder.h"

namespace qrt::bindings {

// A NativePeakReport.
inline Napi::Object peaksToJavaScript(Napi::Env env, const PeakReport& report) {
  auto result = Napi::Object::New(env);
  result["peak"] = report.peak;
  result["overCount"] = static_cast<double>(report.overCount);
  result["firstOverFrame"] = static_cast<double>(report.firstOverFrame);
  return result;
}

}  // namespace qrt::bindings
