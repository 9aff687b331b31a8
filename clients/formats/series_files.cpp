#include "clients/formats/series_files.h"

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <set>

#include "clients/formats/network_files.h"

namespace fluxo::formats {
namespace {

std::vector<std::filesystem::path> files_in(const std::string& folder) {
  std::vector<std::filesystem::path> files;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (!entry.path().filename().string().starts_with('.')) {
      files.push_back(entry.path());
    }
  }
  if (files.empty()) {
    throw InputError(printable(folder) + ": the folder has no files");
  }
  // step9 comes before step10.
  std::ranges::sort(
      files, [](const auto& a, const auto& b) { return strverscmp(a.c_str(), b.c_str()) < 0; });
  return files;
}

}  // namespace

Series read_series(const std::string& path, const ReadSettings& settings, const Tell& tell,
                   const NodeList& nodes) {
  if (path == "-" || !std::filesystem::is_directory(path)) {
    return read_matrices({read_document(path), settings, tell}, nodes);
  }
  Series series;
  std::vector<std::string> names;
  std::set<std::string> told;
  for (const std::filesystem::path& file : files_in(path)) {
    const Document document = read_document(file);
    // What holds for one file most often holds for all.
    const Tell once = [&](Severity severity, std::string_view message) {
      if (told.emplace(message.substr(document.name.size())).second) {
        tell(severity, message);
      }
    };
    for (Matrix& matrix : read_matrices({document, settings, once}, nodes)) {
      series.push_back(std::move(matrix));
      names.push_back(printable(file.filename().string()));
    }
  }
  if (std::ranges::none_of(series, &std::string::empty, &Matrix::time)) {
    settle_times({{printable(path)}, settings, tell}, series);
    return series;
  }
  for (std::size_t i = 0; i < series.size(); ++i) {
    series[i].time = names[i];
  }
  return series;
}

}  // namespace fluxo::formats
