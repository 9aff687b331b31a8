#pragma once

#include <cstdint>
#include <initializer_list>
#include <stdexcept>
#include <string>
#include <vector>

#include "clients/connect/bytes.h"

namespace fluxo::connect::bgp {

inline constexpr std::size_t kIpv4Size = 4;
inline constexpr std::size_t kIpv6Size = 16;

// A part of an UPDATE cannot be read, but the rest can.
class Malformed : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// A type, a length and a value, of which BGP-LS is made. It borrows the value. Each function throws
// Malformed if that has another size than it asks for.
struct Tlv {
  std::uint16_t type = 0;
  ByteView value;

  [[noreturn]] void refuse_size() const;
  ByteReader sized(std::initializer_list<std::size_t> sizes) const;
  std::uint32_t number(std::initializer_list<std::size_t> sizes) const;
  // Of a list whose items each have this size.
  ByteReader items(std::size_t size) const;
  // Empty if it is all zeros.
  std::string address(std::size_t size) const;
};

// All that are left. Throws Malformed if the last one is cut short.
std::vector<Tlv> read_tlvs(ByteReader bytes);

// Of an IPv4 or an IPv6 address.
std::string address_text(ByteView bytes);

}  // namespace fluxo::connect::bgp
