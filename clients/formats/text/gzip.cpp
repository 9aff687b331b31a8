#include "clients/formats/text/gzip.h"

#include <algorithm>
#include <array>
#include <memory>

#include <fmt/format.h>
#include <zlib.h>

#include "clients/formats/text/document.h"

namespace fluxo::formats {
namespace {

// Networks shrink to a few hundredths. Only a file that is built to fill memory shrinks this much.
constexpr std::size_t kMostRatio = 300;
constexpr std::size_t kFreeBytes = std::size_t{32} << 20U;

// Calls take(piece) for all that the members, one after another, unpack to.
template <class Take>
void inflate_all(const std::string& name, std::string_view bytes, Take take) {
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + 16) != Z_OK) {
    throw std::bad_alloc();
  }
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> cleanup(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
  stream.avail_in = static_cast<uInt>(bytes.size());
  std::array<char, 1U << 16U> block{};
  for (int result = Z_OK; result != Z_STREAM_END || stream.avail_in > 0;) {
    if (result == Z_STREAM_END) {
      inflateReset(&stream);
    }
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = block.size();
    result = inflate(&stream, Z_NO_FLUSH);
    if (result != Z_OK && result != Z_STREAM_END) {
      throw InputError(fmt::format("{}: the gzip data is {}", name,
                                   result == Z_BUF_ERROR ? "cut off" : "damaged"));
    }
    take(std::string_view(block.data(), block.size() - stream.avail_out));
  }
}

}  // namespace

std::string gunzip(const std::string& name, std::string_view bytes) {
  const std::size_t most = std::min(kMostFileBytes, kFreeBytes + kMostRatio * bytes.size());
  std::size_t size = 0;
  inflate_all(name, bytes, [&](std::string_view piece) {
    size += piece.size();
    if (size > most) {
      throw InputError(
          most == kMostFileBytes
              ? name + ": it unpacks to more than 1 GiB"
              : fmt::format("{}: it unpacks to more than {} times its size", name, kMostRatio));
    }
  });
  std::string text;
  text.reserve(size);
  inflate_all(name, bytes, [&](std::string_view piece) { text += piece; });
  return text;
}

}  // namespace fluxo::formats
