#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <set>
#include <string_view>
#include <vector>

#include <fmt/format.h>

#include "clients/formats/settings.h"
#include "clients/formats/text/document.h"
#include "fluxo/v1/network.pb.h"

namespace fluxo::formats {

using NodeList = google::protobuf::RepeatedPtrField<v1::Node>;

// A note says what was assumed or left out, and a warning that something is likely wrong.
enum class Severity : std::uint8_t { kNote, kWarning };
using Tell = std::function<void(Severity, std::string_view message)>;

// What a reader has met, for the checks across files.
struct Findings {
  // Those of kCapacity, kVolume and kDelay that it has converted from a known unit.
  std::set<Column> converted;
  // The --column and --unit flags that have applied, by their text.
  std::set<std::string> flags;
};

// One document while it is being read.
struct Reading {
  const Document& document;
  const ReadSettings& settings;
  const Tell& tell;
  // Whether no other document is read with it.
  bool alone = true;
  // Readers only add to it, as they do to the notes.
  mutable Findings findings;

  void note(std::string_view message) const {
    tell(Severity::kNote, fmt::format("{}: {}", document.name, message));
  }
  void warn(std::string_view message) const {
    tell(Severity::kWarning, fmt::format("{}: {}", document.name, message));
  }
  InputError error(std::string_view message) const {
    return InputError(fmt::format("{}: {}", document.name, message));
  }

  // Says that all of the document's numbers of this measure are converted.
  void converts(Measure measure) const;

  // Whether a flag's FILE means this document: by its path, its file's name or its sheet's name.
  // An empty one means every document.
  bool is_called(std::string_view file) const;
  // What aims a flag at this document alone: "links.csv:", or nothing if there is no other.
  std::string flag_prefix() const;
  // The unit that the user gives to this document's numbers in that column. Ask only if it has
  // some, since the flag then counts as applied.
  std::optional<Unit> given_unit(Column column) const;
};

}  // namespace fluxo::formats
