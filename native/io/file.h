#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

namespace qrt {

// An open file with no position of its own, so that any number of threads can share it.
// Failures throw std::runtime_error, with the cause in words but without the path.
class File {
 public:
  enum class Access { kRead, kWrite };

  // The file must exist. The path is UTF-8.
  File(const std::string& path, Access access);
  ~File();
  File(const File&) = delete;
  File& operator=(const File&) = delete;

  // Returns the bytes read, which are fewer than asked only at the end of the file.
  size_t readAt(int64_t offset, uint8_t* bytes, size_t byteCount) const;
  void writeAt(int64_t offset, const uint8_t* bytes, size_t byteCount) const;

 private:
  intptr_t handle_;
};

}  // namespace qrt
