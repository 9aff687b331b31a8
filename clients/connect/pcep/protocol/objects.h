#pragma once

#include <span>
#include <stdexcept>
#include <vector>

#include "clients/connect/bytes.h"
#include "clients/connect/pcep/protocol/codes.h"

// The frame of a message: objects, which end in TLVs. All of it borrows the message's bytes.
namespace fluxo::connect::pcep {

// A message cannot be read, or is larger than any that a router has cause to send.
class Malformed : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Object {
  ObjectClass kind{};
  unsigned type = 0;
  bool required = false;
  // With its header.
  ByteView bytes;

  ByteReader body() const { return ByteReader(bytes.subspan(kHeaderSize)); }
};

using Objects = std::span<const Object>;

std::vector<Object> objects_in(ByteView body);
// Null if there is none.
const Object* first_of(Objects objects, ObjectClass kind);

// Calls visit(type, reader of the value) for each TLV.
template <class Visit>
void for_each_tlv(ByteReader tlvs, Visit visit) {
  while (!tlvs.done()) {
    const unsigned type = tlvs.u16();
    const std::size_t size = tlvs.u16();
    visit(type, tlvs.part(size));
    // The last TLV inside another need not be padded.
    tlvs.take(std::min(tlvs.left(), (4 - size % 4) % 4));
  }
}

}  // namespace fluxo::connect::pcep
