#include "clients/formats/routers/frr_text.h"

#include <algorithm>

#include "clients/formats/text/numbers.h"
#include "clients/formats/text/tokens.h"

namespace fluxo::formats {
namespace {

constexpr std::string_view kDisabledNotice = "MPLS-TE is disabled";

// Of the next object that has a member, or the text's size. A banner may have other braces.
std::size_t object_start(std::string_view text, std::size_t from) {
  std::size_t at = text.find('{', from);
  while (at != std::string_view::npos && !end_of_tokens(text.substr(at + 1), {"\""})) {
    at = text.find('{', at + 1);
  }
  return std::min(at, text.size());
}

// Just past its closing brace, or the text's size.
std::size_t object_end(std::string_view text, std::size_t start) {
  std::size_t depth = 0;
  bool quoted = false;
  for (std::size_t at = start; at < text.size(); ++at) {
    if (text[at] == '"') {
      quoted = !quoted;
    } else if (quoted) {
      at += text[at] == '\\' ? 1U : 0U;
    } else if (text[at] == '{') {
      ++depth;
    } else if (text[at] == '}' && --depth == 0) {
      return at + 1;
    }
  }
  return text.size();
}

// The line that says most of why something may be missing, of this and some skipped text.
std::string_view telling_line(std::string_view best, std::string_view skipped) {
  const std::size_t notice = skipped.find(kDisabledNotice);
  if (notice == std::string_view::npos && !best.empty()) {
    return best;
  }
  skipped = trimmed(skipped.substr(notice == std::string_view::npos ? 0 : notice));
  return trimmed(skipped.substr(0, skipped.find('\n')));
}

}  // namespace

bool has_frr_output(const Document& document) {
  const std::string_view text = document.text;
  if (end_of_tokens(text, {"{", "\""})) {
    return kind_of_json(document) == JsonKind::kFrr;
  }
  if (end_of_tokens(text, {kDisabledNotice})) {
    return true;
  }
  for (std::size_t at = object_start(text, 0); at < text.size(); at = object_start(text, at + 1)) {
    if (end_of_tokens(text.substr(at), {"{", "\"ted\"", ":", "{"})) {
      return true;
    }
  }
  return false;
}

std::vector<Json> frr_objects(const Reading& reading) {
  const std::string_view text = reading.document.text;
  // What is skipped becomes spaces, so that an error names the right line.
  Document json = reading.document;
  std::string_view example;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t start = object_start(text, at);
    example = telling_line(example, text.substr(at, start - at));
    for (; at < start; ++at) {
      json.text[at] = text[at] == '\n' ? '\n' : ' ';
    }
    at = object_end(text, start);
  }
  std::vector<Json> objects = parse_json_values(json);
  if (objects.empty()) {
    throw reading.error(
        fmt::format("it has no database, but says {}; end the command with `json`, and configure "
                    "`mpls-te on` on the router",
                    quote(example)));
  }
  if (!example.empty()) {
    reading.note(fmt::format("the text around the JSON is skipped, such as {}", quote(example)));
  }
  return objects;
}

}  // namespace fluxo::formats
