#include "clients/connect/bgp_ls/wire/tlv.h"

#include <algorithm>
#include <array>

#include <arpa/inet.h>
#include <fmt/core.h>

namespace fluxo::connect::bgp {

void Tlv::refuse_size() const {
  throw Malformed(fmt::format("TLV {} cannot have {} bytes", type, value.size()));
}

ByteReader Tlv::sized(std::initializer_list<std::size_t> sizes) const {
  if (std::ranges::count(sizes, value.size()) == 0) {
    refuse_size();
  }
  return ByteReader(value);
}

std::uint32_t Tlv::number(std::initializer_list<std::size_t> sizes) const {
  return static_cast<std::uint32_t>(sized(sizes).number(value.size()));
}

ByteReader Tlv::items(std::size_t size) const {
  if (value.size() % size != 0) {
    refuse_size();
  }
  return ByteReader(value);
}

std::string Tlv::address(std::size_t size) const {
  const ByteView bytes = sized({size}).take(size);
  return std::ranges::count(bytes, 0) == std::ssize(bytes) ? "" : address_text(bytes);
}

std::vector<Tlv> read_tlvs(ByteReader bytes) try {
  std::vector<Tlv> tlvs;
  while (!bytes.done()) {
    tlvs.push_back({.type = bytes.u16(), .value = bytes.take(bytes.u16())});
  }
  return tlvs;
} catch (const Truncated&) {
  throw Malformed("a TLV runs past the end of what holds it");
}

std::string address_text(ByteView bytes) {
  std::array<char, INET6_ADDRSTRLEN> text{};
  inet_ntop(bytes.size() == kIpv6Size ? AF_INET6 : AF_INET, bytes.data(), text.data(), text.size());
  return text.data();
}

}  // namespace fluxo::connect::bgp
