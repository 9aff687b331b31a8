#include "clients/formats/routers/subnet.h"

#include <algorithm>
#include <array>

#include <arpa/inet.h>

namespace fluxo::formats {

std::string subnet_key(const std::string& address, std::size_t length) {
  std::array<unsigned char, kLongestPrefix / 8> bytes{};
  const bool ipv6 = is_ipv6(address);
  if (length == 0 || inet_pton(ipv6 ? AF_INET6 : AF_INET, address.c_str(), bytes.data()) != 1) {
    return "";
  }
  std::string key = ipv6 ? "6" : "4";
  for (std::size_t bit = 0; bit < std::min(length, ipv6 ? kLongestPrefix : 32); ++bit) {
    key += (bytes.at(bit / 8) & 0x80U >> bit % 8) != 0 ? '1' : '0';
  }
  return key;
}

}  // namespace fluxo::formats
