#pragma once

#include "clients/formats/text/xml.h"

namespace fluxo::formats {

// A network or a matrix of SNDlib's. A matrix has nodes and demands, and no arcs.
struct Sndlib {
  v1::Network network;
  // From its meta data, if that has one.
  std::string time;
};

bool is_sndlib_native(const Document& document);
Sndlib read_sndlib_native(const Reading& reading);
Sndlib read_sndlib_xml(const Reading& reading, const Xml& xml);

}  // namespace fluxo::formats
