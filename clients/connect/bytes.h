#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

// Routers' protocols, field by field, with the most significant byte first.
namespace fluxo::connect {

using Bytes = std::vector<std::uint8_t>;
using ByteView = std::span<const std::uint8_t>;

// A field runs past the end of what holds it.
class Truncated : public std::runtime_error {
 public:
  Truncated() : std::runtime_error("a field runs past the end of what holds it") {}
};

// Borrows the bytes. Each read throws Truncated if too few are left.
class ByteReader {
 public:
  explicit ByteReader(ByteView bytes) : rest_(bytes) {}

  bool done() const { return rest_.empty(); }
  std::size_t left() const { return rest_.size(); }

  ByteView take(std::size_t size) {
    if (size > rest_.size()) {
      throw Truncated();
    }
    const ByteView taken = rest_.first(size);
    rest_ = rest_.subspan(size);
    return taken;
  }
  // A reader of the next `size` bytes.
  ByteReader part(std::size_t size) { return ByteReader(take(size)); }
  std::string text(std::size_t size) {
    const ByteView bytes = take(size);
    return {bytes.begin(), bytes.end()};
  }

  // Of up to 8 bytes.
  std::uint64_t number(std::size_t size) {
    std::uint64_t value = 0;
    for (const std::uint8_t byte : take(size)) {
      value = value << 8U | byte;
    }
    return value;
  }
  std::uint8_t u8() { return static_cast<std::uint8_t>(number(1)); }
  std::uint16_t u16() { return static_cast<std::uint16_t>(number(2)); }
  std::uint32_t u32() { return static_cast<std::uint32_t>(number(4)); }
  float f32() { return std::bit_cast<float>(u32()); }

 private:
  ByteView rest_;
};

class ByteWriter {
 public:
  ByteWriter& u8(unsigned value) {
    bytes_.push_back(static_cast<std::uint8_t>(value));
    return *this;
  }
  ByteWriter& u16(unsigned value) { return u8(value >> 8U).u8(value); }
  ByteWriter& u32(std::uint32_t value) { return u16(value >> 16U).u16(value); }
  ByteWriter& f32(float value) { return u32(std::bit_cast<std::uint32_t>(value)); }
  template <class Range>
  ByteWriter& append(const Range& bytes) {
    for (const auto byte : bytes) {
      bytes_.push_back(static_cast<std::uint8_t>(byte));
    }
    return *this;
  }

  std::size_t size() const { return bytes_.size(); }
  // Fills in a length that was not known when its place was written.
  void set_u16(std::size_t place, std::size_t value) {
    bytes_[place] = static_cast<std::uint8_t>(value >> 8U);
    bytes_[place + 1] = static_cast<std::uint8_t>(value);
  }

  Bytes finish() && { return std::move(bytes_); }

 private:
  Bytes bytes_;
};

}  // namespace fluxo::connect
