#include "clients/formats/reading.h"

#include <algorithm>

namespace fluxo::formats {

bool Reading::is_called(std::string_view file) const {
  const std::string wanted = printable(file);
  const auto means = [&](std::string_view path) {
    return path == wanted || path.ends_with("/" + wanted);
  };
  return file.empty() || means(document.name) || means(document.file_name()) ||
         (file == "-" && document.name == "standard input") ||
         lowercase(document.sheet) == lowercase(file);
}

std::string Reading::flag_prefix() const {
  if (alone) {
    return "";
  }
  const std::string file =
      document.name == "standard input" ? "-" : document.name.substr(document.name.rfind('/') + 1);
  return (document.sheet.empty() ? file : document.sheet) + ":";
}

void Reading::converts(Measure measure) const {
  for (const Column column : {Column::kCapacity, Column::kVolume, Column::kDelay}) {
    if (measure_of(column) == measure) {
      findings.converted.insert(column);
    }
  }
}

std::optional<Unit> Reading::given_unit(Column column) const {
  const Column wanted = column == Column::kMaxDelay ? Column::kDelay : column;
  const UnitChoice* chosen = nullptr;
  for (const UnitChoice& choice : settings.units) {
    if (is_called(choice.file) && std::ranges::count(choice.columns, wanted) > 0) {
      findings.flags.insert(choice.text);
      // One that names the file goes before one for all files.
      chosen = chosen != nullptr && choice.file.empty() && !chosen->file.empty() ? chosen : &choice;
    }
  }
  return chosen == nullptr ? std::nullopt : std::optional(chosen->unit);
}

}  // namespace fluxo::formats
