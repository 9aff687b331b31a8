#include "clients/formats/research/gml_scanner.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cstdint>
#include <map>
#include <sstream>

#include <fmt/format.h>

#include "clients/formats/text/encoding.h"

namespace fluxo::formats {
namespace {

constexpr std::size_t kDeepestGml = 64;
// As in &#x10FFFF;.
constexpr std::size_t kLongestEntity = 10;

// ISO 8859-1, from U+00A0 on.
constexpr const char* kLatinEntities =
    "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn "
    "sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave "
    "Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml "
    "ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN "
    "szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave "
    "iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute "
    "ucirc uuml yacute thorn yuml";

// `name` is what stands between the & and the semicolon.
std::optional<char32_t> entity_named(std::string_view name) {
  static const auto known = [] {
    std::map<std::string, char32_t, std::less<>> codes{
        {"amp", U'&'}, {"quot", U'"'}, {"apos", U'\''}, {"lt", U'<'}, {"gt", U'>'}};
    std::istringstream names(kLatinEntities);
    char32_t code = U'\u00A0';
    for (std::string one; names >> one; ++code) {
      codes.emplace(one, code);
    }
    return codes;
  }();
  if (const auto found = known.find(name); found != known.end()) {
    return found->second;
  }
  if (!name.starts_with('#')) {
    return std::nullopt;
  }
  const bool hex = name.starts_with("#x") || name.starts_with("#X");
  name.remove_prefix(hex ? 2 : 1);
  std::uint32_t code = 0;
  const auto [end, error] =
      std::from_chars(name.data(), name.data() + name.size(), code, hex ? 16 : 10);
  return error == std::errc() && end == name.data() + name.size() ? std::optional<char32_t>(code)
                                                                  : std::nullopt;
}

}  // namespace

// Empty at the end. A string keeps its quotes.
std::string_view GmlScanner::word() {
  const auto move_to = [&](std::size_t place) { at_ = std::min(place, text_.size()); };
  move_to(text_.find_first_not_of(" \t\r\n", at_));
  while (text_.substr(at_).starts_with('#')) {
    move_to(text_.find_first_not_of(" \t\r\n", text_.find('\n', at_)));
  }
  word_start_ = at_;
  if (text_.substr(at_).starts_with('"')) {
    const std::size_t end = text_.find('"', at_ + 1);
    if (end == std::string_view::npos) {
      throw InputError("bad GML: a double quote opens here and never closes; is the file cut off?");
    }
    move_to(end + 1);
  } else {
    move_to(std::max(at_ + 1, text_.find_first_of(" \t\r\n[]\"", at_)));
  }
  return text_.substr(word_start_, at_ - word_start_);
}

std::optional<GmlScanner::Entry> GmlScanner::next() {
  const std::string_view key = word();
  if (key.empty() && depth_ > 0) {
    throw InputError("bad GML: a list never closes; is the file cut off?");
  }
  if (key.empty() || (key == "]" && depth_ > 0)) {
    depth_ -= key.size();
    return std::nullopt;
  }
  if (std::isalpha(static_cast<unsigned char>(key.front())) == 0 && key.front() != '_') {
    throw InputError(fmt::format(
        "bad GML: a key must stand here, not {}; a value with spaces needs double quotes",
        quote(key)));
  }
  const std::string_view value = word();
  if (value.empty() || value == "]") {
    throw InputError(fmt::format("bad GML: {} has no value{}", quote(key),
                                 value.empty() ? "; is the file cut off?" : ""));
  }
  if (value != "[") {
    return Entry{key, value.starts_with('"') ? value.substr(1, value.size() - 2) : value};
  }
  if (++depth_ > kDeepestGml) {
    throw InputError(fmt::format("GML may be nested at most {} deep", kDeepestGml));
  }
  return Entry{key};
}

void GmlScanner::skip(const Entry& entry) {
  for (const std::size_t inside = depth_; !entry.value && depth_ >= inside;) {
    next();
  }
}

std::string without_entities(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    const std::size_t end = text.substr(0, kLongestEntity).find(';');
    const std::optional<char32_t> code = text.starts_with('&') && end != std::string_view::npos
                                             ? entity_named(text.substr(1, end - 1))
                                             : std::nullopt;
    const std::string_view taken = text.substr(0, code ? end + 1 : text.find('&', 1));
    plain += code ? utf8_of(*code) : std::string(taken);
    text.remove_prefix(taken.size());
  }
  return plain;
}

}  // namespace fluxo::formats
