#include "clients/formats/tables/words/cells.h"

#include <algorithm>
#include <cctype>
#include <string>
#include <utility>
#include <vector>

#include "clients/formats/text/numbers.h"

namespace fluxo::formats {
namespace {

// `list` has its words between spaces, and one at each end.
bool is_listed(std::string_view word, std::string_view list) {
  constexpr std::size_t kLongestListed = 20;
  return !word.empty() && word.size() <= kLongestListed &&
         word.find(' ') == std::string_view::npos &&
         list.find(" " + lowercase(word) + " ") != std::string_view::npos;
}

std::vector<std::string> cell_words(std::string_view text) {
  std::vector<std::string> words;
  bool open = false;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    const bool letter = std::isalnum(byte) != 0 || byte >= 0x80;
    if (letter && !open) {
      words.emplace_back();
    }
    if (letter) {
      words.back() += static_cast<char>(std::tolower(byte));
    }
    open = letter;
  }
  return words;
}

std::optional<Status> status_of_word(std::string_view word) {
  if (is_listed(
          word,
          " down planned plan planning proposed future ordered order pending design designed "
          "staged staging provisioning installing construction build building awaiting "
          "reserved decommissioned decommissioning decommission decom decomm decommed "
          "deprovisioning deprovisioned retired ceased cancelled canceled terminated "
          "closed disconnected removed deleted obsolete abandoned disabled inactive offline off "
          "failed failure fault faulty broken cut outage shut shutdown suspended oos "
          "admindown notconnect lowerlayerdown outofservice geplant inaktiv inactif inactivo "
          "inativo planejado ")) {
    return Status::kDown;
  }
  if (is_listed(word, " drained draining drain maintenance maint ")) {
    return Status::kDrained;
  }
  return is_listed(word,
                   " up active live service inservice is operational operating operation ok "
                   "enabled connected installed production prod provisioned deployed online on "
                   "running working existing established commissioned lit normal use available "
                   "betrieb aktiv actif activo ativo ")
             ? std::optional(Status::kUp)
             : std::nullopt;
}

}  // namespace

bool is_placeholder(std::string_view text) {
  return !text.empty() && std::isdigit(static_cast<unsigned char>(text.front())) == 0 &&
         is_listed(
             text,
             " - -- --- \u2013 \u2014 ? ?? ??? tbd tbc tba t.b.d. n/a n.a. n.a #n/a none (none) "
             "null nil unknown ");
}

bool is_no_number(std::string_view text) {
  return !text.empty() && std::isdigit(static_cast<unsigned char>(text.front())) == 0 &&
         (is_placeholder(text) || is_listed(text, " na nan x . "));
}

std::string_view without_currency(std::string_view text) {
  for (const std::string_view sign : {"$", "\u20AC", "\u00A3"}) {
    text.remove_prefix(text.starts_with(sign) ? sign.size() : 0);
    text.remove_suffix(text.ends_with(sign) ? sign.size() : 0);
  }
  return trimmed(text);
}

bool is_number(std::string_view text) {
  if (text.find_first_of("0123456789") == std::string_view::npos) {
    return false;
  }
  return std::ranges::any_of(
      std::initializer_list{DecimalMark::kPoint, DecimalMark::kComma}, [&](DecimalMark mark) {
        return amount_in(text, Measure::kRate, mark) || amount_in(text, Measure::kDelay, mark);
      });
}

bool is_total(std::string_view text) {
  const std::vector<std::string> words = cell_words(text);
  const auto sums = [](const std::string& word) {
    return is_listed(word,
                     " total totals subtotal subtotals sum sums average avg mean summe gesamt "
                     "totale totaux somme soma suma \u03A3 \u2211 ");
  };
  return !words.empty() && (sums(words.front()) || sums(words.back()));
}

bool is_rule(std::string_view text) {
  return text.find_first_not_of("-=+:|_ ") == std::string_view::npos &&
         (text.find("--") != std::string_view::npos || text.find("==") != std::string_view::npos);
}

std::vector<std::string_view> names_in(std::string_view text, bool numbered) {
  const bool numbers = numbered && text.find_first_not_of("0123456789 ") == std::string_view::npos;
  std::vector<std::string_view> names;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find_first_of(numbers ? " " : ",;|"), text.size());
    if (const std::string_view one = trimmed(text.substr(0, end));
        !one.empty() && !is_placeholder(one)) {
      names.push_back(one);
    }
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return names;
}

std::optional<bool> truth_in(std::string_view text) {
  if (is_listed(text, " true yes y 1 ")) {
    return true;
  }
  return is_listed(text, " false no n 0 ") ? std::optional(false) : std::nullopt;
}

bool is_tick(std::string_view text) {
  return is_listed(text, " x \u2713 \u2714 \u2611 \u2705 ");
}

std::optional<Status> status_in(std::string_view text) {
  if (const std::optional<bool> truth = truth_in(text)) {
    return *truth ? Status::kUp : Status::kDown;
  }
  std::optional<Status> worst;
  bool negated = false;
  bool strange = false;
  for (const std::string& word : cell_words(text)) {
    std::optional<Status> status = status_of_word(word);
    if (status && std::exchange(negated, false)) {
      // "Out of service" is down and "no shutdown" up, but "to be ordered" is not up.
      status = word.starts_with("shut") ? Status::kUp : Status::kDown;
    }
    const bool negates = is_listed(word, " not no non out never to ");
    negated = negated || negates;
    strange = strange || !(status || negates || is_listed(word, " in en em nr admin link and "));
    worst = std::max(worst, status);
  }
  // "Live from March" may not be.
  return worst == Status::kUp && strange ? std::nullopt : worst;
}

std::optional<bool> is_two_way(std::string_view text) {
  std::string word;
  for (const std::string& part : cell_words(text)) {
    word += part;
  }
  if (text == "<->" ||
      is_listed(word,
                " both bothways bi bidir bidirectional twoway duplex full fullduplex symmetric ")) {
    return true;
  }
  if (text == "->" || is_listed(word, " uni unidir unidirectional oneway simplex ")) {
    return false;
  }
  return truth_in(text);
}

}  // namespace fluxo::formats
