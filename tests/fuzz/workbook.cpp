// A libFuzzer target for workbooks. Checksums stop nearly every change to a zip file, so an input
// may also be the parts themselves, as in workbook.seed, which are zipped here.

#include "clients/formats/tables/workbook/workbook.h"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <memory>

#include <zip.h>

#include "clients/formats/network_files.h"
#include "clients/formats/text/zip_archive.h"

namespace fluxo::fuzz {
namespace {

// A cell far from the others makes a long text, which only slows the search.
constexpr std::size_t kMostTableBytes = 20'000;

void add_part(zip_t* archive, std::string_view part) {
  const std::string name(part.substr(0, part.find('\n')));
  part.remove_prefix(std::min(name.size() + 1, part.size()));
  zip_source_t* source = zip_source_buffer(archive, part.data(), part.size(), 0);
  const zip_int64_t index = zip_file_add(archive, name.c_str(), source, 0);
  if (index < 0) {
    zip_source_free(source);
  } else {
    zip_set_file_compression(archive, static_cast<zip_uint64_t>(index), ZIP_CM_STORE, 0);
  }
}

// Each part is a line with its name and then its text. A line of three dashes ends it.
std::string zipped(std::string_view parts) {
  constexpr std::string_view kBetween = "\n---\n";
  const std::unique_ptr<zip_source_t, decltype(&zip_source_free)> buffer(
      zip_source_buffer_create(nullptr, 0, 0, nullptr), zip_source_free);
  zip_t* archive = zip_open_from_source(buffer.get(), ZIP_TRUNCATE, nullptr);
  zip_source_keep(buffer.get());
  while (!parts.empty()) {
    const std::string_view part = parts.substr(0, parts.find(kBetween));
    add_part(archive, part);
    parts.remove_prefix(std::min(part.size() + kBetween.size(), parts.size()));
  }
  if (zip_close(archive) != 0) {
    zip_discard(archive);
    return "";
  }
  zip_stat_t whole{};
  if (zip_source_stat(buffer.get(), &whole) != 0 || zip_source_open(buffer.get()) != 0) {
    return "";
  }
  std::string bytes(whole.size, '\0');
  zip_source_read(buffer.get(), bytes.data(), bytes.size());
  zip_source_close(buffer.get());
  return bytes;
}

// A workbook is refused with an InputError, or its sheets are text as any other document is.
void try_workbook(const std::string& input) {
  const formats::Tell ignore = [](formats::Severity /*severity*/, std::string_view /*message*/) {};
  try {
    const formats::Document workbook =
        formats::decode_document("f", formats::is_zip(input) ? input : zipped(input));
    std::size_t size = 0;
    for (const formats::Document& sheet : formats::sheets_of(workbook, ignore)) {
      if (!is_utf8(sheet.text) || sheet.text.find('\0') != std::string::npos) {
        std::cerr << "this sheet is not text: " << quote(sheet.text) << '\n';
        std::abort();
      }
      size += sheet.text.size();
    }
    if (size <= kMostTableBytes) {
      formats::read_network({&workbook, 1}, {}, ignore);
    }
  } catch (const InputError&) {
    return;
  }
}

}  // namespace
}  // namespace fluxo::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  fluxo::fuzz::try_workbook({data, data + size});
  return 0;
}
