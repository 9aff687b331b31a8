#include "clients/formats/text/zip_archive.h"

#include <array>

#include <fmt/format.h>
#include <zip.h>

#include "solver/model/input_error.h"

namespace fluxo::formats {
namespace {

InputError damaged_zip(std::string_view cause) {
  return InputError(fmt::format("the file is damaged or cut off ({}); save it again", cause));
}

}  // namespace

ZipArchive::ZipArchive(std::string_view bytes, std::size_t most_bytes)
    : archive_(nullptr, zip_discard), most_bytes_(most_bytes) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  if (source == nullptr) {
    throw std::bad_alloc();
  }
  archive_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
  if (!archive_) {
    zip_source_free(source);
    throw damaged_zip("it starts like a workbook or a zip file, but has no list of its parts");
  }
}

bool ZipArchive::has(const std::string& name) const {
  return zip_name_locate(archive_.get(), name.c_str(), ZIP_FL_NOCASE) >= 0;
}

void ZipArchive::read(const std::string& name, const std::function<void(std::string_view)>& take) {
  zip_stat_t entry{};
  if (zip_stat(archive_.get(), name.c_str(), ZIP_FL_NOCASE, &entry) != 0) {
    throw damaged_zip(quote(name) + " is missing");
  }
  if (entry.size > most_bytes_ - unpacked_) {
    throw InputError(fmt::format(
        "it unpacks to more than {} MiB, the most for a file of its size; save the sheets as CSV",
        most_bytes_ >> 20U));
  }
  unpacked_ += entry.size;
  const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(
      zip_fopen_index(archive_.get(), entry.index, 0), zip_fclose);
  if (!file) {
    throw InputError(fmt::format("{} cannot be unpacked ({}); save the file again", quote(name),
                                 zip_strerror(archive_.get())));
  }
  std::array<char, 1U << 16U> block{};
  for (std::size_t left = entry.size;;) {
    const zip_int64_t result = zip_fread(file.get(), block.data(), block.size());
    if (result < 0) {
      throw damaged_zip(fmt::format("{}: {}", quote(name), zip_file_strerror(file.get())));
    }
    const auto size = static_cast<std::size_t>(result);
    if (size > left) {
      throw damaged_zip(quote(name) + " unpacks to more than it says");
    }
    if (size == 0) {
      return;
    }
    left -= size;
    take({block.data(), size});
  }
}

}  // namespace fluxo::formats
