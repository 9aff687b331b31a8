#include "clients/connect/pcep/protocol/objects.h"

#include <algorithm>

#include <fmt/core.h>

namespace fluxo::connect::pcep {

std::vector<Object> objects_in(ByteView body) {
  std::vector<Object> objects;
  while (!body.empty()) {
    ByteReader header(body);
    const unsigned kind = header.u8();
    const unsigned flags = header.u8();
    const std::size_t size = header.u16();
    if (size < kHeaderSize || size % 4 != 0 || size > body.size()) {
      throw Malformed(fmt::format("an object of class {} claims {} bytes, and {} are left", kind,
                                  size, body.size()));
    }
    objects.push_back({static_cast<ObjectClass>(kind), flags >> 4U, (flags & kObjectRequired) != 0,
                       body.first(size)});
    body = body.subspan(size);
  }
  return objects;
}

const Object* first_of(Objects objects, ObjectClass kind) {
  const auto found = std::ranges::find(objects, kind, &Object::kind);
  return found == objects.end() ? nullptr : &*found;
}

}  // namespace fluxo::connect::pcep
