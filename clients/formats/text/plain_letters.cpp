#include "clients/formats/text/plain_letters.h"

#include <algorithm>
#include <array>
#include <utility>

namespace fluxo::formats {

std::string plain_letters(std::string_view text) {
  constexpr std::string_view kLatin =
      "AAAAAAACEEEEIIIIDNOOOOOxOUUUUYPsaaaaaaaceeeeiiiidnooooo/ouuuuypy";
  using Sign = std::pair<std::string_view, std::string_view>;
  constexpr std::array kSigns{Sign{"\u00B5", "u"}, Sign{"\u03BC", "u"}, Sign{"\u20AC", "$"},
                              Sign{"\u00A3", "$"}, Sign{"\u00A5", "$"}, Sign{"\u00A0", " "},
                              Sign{"\u00B0", " "}, Sign{"\u00BA", "o"}, Sign{"\u0153", "oe"},
                              Sign{"\u3000", " "}, Sign{"\u3010", "["}, Sign{"\u3011", "]"}};
  // UTF-8 sorts as its characters do.
  const auto starts_between = [&](std::string_view first, std::string_view last) {
    const std::string_view start = text.substr(0, first.size());
    return start.size() == first.size() && start >= first && start <= last;
  };
  const auto low_bits = [&](std::size_t at) {
    return static_cast<unsigned char>(text[at]) & 0x3FU;
  };
  std::string plain;
  while (!text.empty()) {
    if (static_cast<unsigned char>(text[0]) < 0x80) {
      plain += text[0];
      text.remove_prefix(1);
      continue;
    }
    const auto* sign =
        std::ranges::find_if(kSigns, [&](const auto& one) { return text.starts_with(one.first); });
    std::size_t taken = 1;
    if (sign != kSigns.end()) {
      plain += sign->second;
      taken = sign->first.size();
    } else if (starts_between("\u00C0", "\u00FF")) {
      plain += kLatin.at(low_bits(1));
      taken = 2;
    } else if (starts_between("\u0300", "\u036F")) {
      // An accent that follows its letter, as macOS may write it.
      taken = 2;
    } else if (starts_between("\uFF01", "\uFF5E")) {
      plain += static_cast<char>(' ' + (low_bits(1) & 1U) * 64 + low_bits(2));
      taken = 3;
    } else if (text.size() > 2 && text[0] == '\xE2') {
      // Dashes, quotes and arrows.
      plain += ' ';
      taken = 3;
    } else {
      plain += text[0];
    }
    text.remove_prefix(taken);
  }
  return plain;
}

}  // namespace fluxo::formats
