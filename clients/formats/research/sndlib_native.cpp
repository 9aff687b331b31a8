
#include "clients/formats/research/sndlib_builder.h"
#include "clients/formats/text/words.h"

namespace fluxo::formats {
namespace {

// The same lines without comments, and with each bracket a word of its own.
Document spaced_out(const Document& document) {
  Document spaced{document.name};
  bool comment = false;
  bool line_start = true;
  for (const char c : document.text) {
    comment = c != '\n' && (comment || c == '#' || (c == '?' && line_start));
    line_start = c == '\n';
    if (!comment) {
      spaced.text += c == '(' || c == ')' || c == '=' ? std::string{' ', c, ' '} : std::string{c};
    }
  }
  return spaced;
}

class NativeSndlib {
 public:
  explicit NativeSndlib(const Document& spaced) : words_(spaced) {}

  Sndlib read(const Reading& reading) && {
    while (!words_.peek().empty()) {
      const std::string_view section = words_.word("a section");
      words_.expect("(");
      while (!words_.at(")")) {
        read_entry(section, std::string(words_.word("an id or \")\"")));
      }
      words_.expect(")");
    }
    return std::move(builder_).finish(reading);
  }

 private:
  template <class Add>
  void at_this_line(Add add) {
    try {
      add();
    } catch (const InputError& refusal) {
      throw words_.error(refusal.what());
    }
  }

  void read_entry(std::string_view section, const std::string& id) {
    if (section == "META") {
      words_.expect("=");
      const std::string_view value = trimmed(words_.rest_of_line());
      at_this_line([&] { builder_.set_meta(id, value); });
    } else if (section == "NODES") {
      read_node(id);
    } else if (section == "LINKS") {
      read_link(id);
    } else if (section == "DEMANDS") {
      read_demand(id);
    } else if (section == "ADMISSIBLE_PATHS") {
      builder_.ignore_paths();
      skip_brackets();
    } else {
      throw words_.error("unknown section " + quote(section));
    }
  }

  void read_node(const std::string& id) {
    at_this_line([&] { builder_.topology().add_node(id); });
    if (words_.at("(")) {
      words_.expect("(");
      if (!words_.at(")")) {
        const double longitude = words_.number("the longitude");
        builder_.topology().locate(words_.number("the latitude"), longitude);
      }
      words_.expect(")");
    }
    // Its designs and options, which SNDlib keeps for the hardware on offer.
    while (words_.at("(")) {
      skip_brackets();
    }
  }

  std::pair<std::string, std::string> read_ends() {
    words_.expect("(");
    std::pair<std::string, std::string> ends{words_.word("the source"), words_.word("the target")};
    words_.expect(")");
    return ends;
  }

  void read_link(const std::string& id) {
    const std::pair ends = read_ends();
    const double capacity = words_.quantity("the installed capacity");
    words_.number("its cost");
    const double cost = words_.quantity("the routing cost");
    words_.number("the setup cost");
    at_this_line([&] { builder_.add_link(id, ends.first, ends.second, capacity, cost); });
    skip_brackets();
  }

  void read_demand(const std::string& id) {
    const std::pair ends = read_ends();
    const double unit = words_.quantity("the routing unit");
    const double value = words_.quantity("the volume");
    const std::string_view hops = words_.word("the hop limit");
    at_this_line([&] { builder_.add_demand(id, ends.first, ends.second, unit, value, hops); });
  }

  void skip_brackets() {
    words_.expect("(");
    for (std::size_t depth = 1; depth > 0;) {
      const std::string_view word = words_.word("\")\"");
      depth += word == "(" ? 1U : 0U;
      depth -= word == ")" ? 1U : 0U;
    }
  }

  Words words_;
  SndlibBuilder builder_;
};

}  // namespace

bool is_sndlib_native(const Document& document) {
  constexpr std::size_t kStart = 4096;
  const Document start = spaced_out({"", document.text.substr(0, kStart)});
  Words words(start);
  if (words.at("NODES") || words.at("META")) {
    words.word("");
    return words.at("(");
  }
  return Words(document).at("?SNDlib");
}

Sndlib read_sndlib_native(const Reading& reading) {
  const Document spaced = spaced_out(reading.document);
  return NativeSndlib(spaced).read(reading);
}

}  // namespace fluxo::formats
