#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "clients/formats/text/zip_archive.h"

namespace fluxo::formats {

// An element as it opens. All names are without their namespace prefix.
struct XmlTag {
  std::string_view name;
  std::string_view parent;
  // Names and values in turn, up to a null.
  const char** attributes = nullptr;

  // Empty if it has none of this name.
  std::string_view operator[](std::string_view attribute) const;
  bool is_true(std::string_view attribute) const {
    return (*this)[attribute] == "1" || (*this)[attribute] == "true";
  }
};

// Either may be empty, and may throw.
struct XmlEvents {
  std::function<void(const XmlTag&)> open;
  // With the text since the last tag, which is all the text of an element that has no children.
  std::function<void(std::string_view name, std::string_view parent, std::string_view text)> close;
};

// Parses a file while it is unpacked, and so holds neither its text nor a tree. Throws an
// InputError if it is malformed, declares a document type, or passes a limit.
void stream_xml(ZipArchive& archive, const std::string& name, const XmlEvents& events);

}  // namespace fluxo::formats
