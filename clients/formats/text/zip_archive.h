#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

struct zip;

namespace fluxo::formats {

inline bool is_zip(std::string_view bytes) {
  return bytes.starts_with("PK\3\4") || bytes.starts_with("PK\5\6");
}

// The files in a zip archive. It borrows the bytes, and throws an InputError if they are damaged.
class ZipArchive {
 public:
  // All reads together may unpack to `most_bytes`.
  ZipArchive(std::string_view bytes, std::size_t most_bytes);

  // Letter case makes no difference to a name.
  bool has(const std::string& name) const;
  // Calls take(piece) for all that the file unpacks to. One that is too large is not unpacked.
  void read(const std::string& name, const std::function<void(std::string_view)>& take);

 private:
  std::unique_ptr<zip, void (*)(zip*)> archive_;
  std::size_t most_bytes_;
  std::size_t unpacked_ = 0;
};

}  // namespace fluxo::formats
