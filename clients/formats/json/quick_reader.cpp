#include "clients/formats/json/quick_reader.h"

#include <algorithm>
#include <vector>

#include <simdjson.h>

#include "clients/formats/json/message_filler.h"
#include "clients/formats/text/tokens.h"
#include "fluxo/v1/network.pb.h"
#include "solver/model/input_error.h"
#include "solver/run/team.h"

namespace fluxo::formats {
namespace {

// The parser's tables for so much text stay in the processor's cache.
constexpr std::size_t kPieceBytes = std::size_t{128} << 10U;

// NOLINTNEXTLINE(misc-no-recursion): the filler refuses what is nested deeper than its message
void fill_from(simdjson::ondemand::value value, MessageFiller& filler) {
  using Type = simdjson::ondemand::json_type;
  switch (Type(value.type())) {
    case Type::object:
      filler.start_object();
      for (simdjson::ondemand::field field : value.get_object()) {
        filler.key(field.unescaped_key());
        fill_from(field.value(), filler);
      }
      filler.end_object();
      break;
    case Type::array:
      filler.start_array();
      for (const simdjson::ondemand::value item : value.get_array()) {
        fill_from(item, filler);
      }
      filler.end_array();
      break;
    case Type::string:
      filler.string(value.get_string());
      break;
    case Type::number:
      // Adding 0 turns -0 into 0.
      filler.number(double(value.get_double()) + 0.0);
      break;
    case Type::boolean:
      filler.boolean(value.get_bool());
      break;
    case Type::null:
      if (!value.is_null()) {
        throw simdjson::simdjson_error(simdjson::N_ATOM_ERROR);
      }
      filler.null();
      break;
  }
}

// A workspace for one thread.
class QuickParser {
 public:
  // Of the parts laid end to end. False at any fault.
  bool parse(std::initializer_list<std::string_view> parts, MessageFiller& filler) {
    text_.clear();
    for (const std::string_view part : parts) {
      text_.reserve(text_.size() + part.size() + simdjson::SIMDJSON_PADDING);
      text_ += part;
    }
    try {
      simdjson::ondemand::document root = parser_.iterate(text_);
      fill_from(root.get_value(), filler);
      return root.current_location().error() == simdjson::OUT_OF_BOUNDS;
    } catch (const simdjson::simdjson_error&) {
      return false;
    } catch (const InputError&) {
      return false;
    }
  }

 private:
  simdjson::ondemand::parser parser_;
  std::string text_;
};

// Just past the next place where these tokens follow each other.
std::size_t end_of_next(std::string_view text, std::size_t from,
                        std::initializer_list<std::string_view> tokens) {
  for (; (from = text.find(*tokens.begin(), from)) != std::string_view::npos; ++from) {
    if (const std::optional<std::size_t> end = end_of_tokens(text.substr(from), tokens)) {
      return from + *end;
    }
  }
  return std::string_view::npos;
}

// The text up to where its list of demands opens, and then runs of demands without the commas
// between the runs. The cuts are guesses: they may be within a name, or in a later list.
std::vector<std::string_view> pieces_of(std::string_view text) {
  std::vector<std::string_view> pieces;
  if (const std::size_t open = end_of_next(text, 0, {"\"demands\"", ":", "["});
      open != std::string_view::npos) {
    pieces.push_back(text.substr(0, open));
    text.remove_prefix(open);
    for (std::size_t end = 0;
         (end = end_of_next(text, kPieceBytes, {"}", ",", "{"})) != std::string_view::npos;) {
      pieces.push_back(text.substr(0, text.rfind(',', end - 1)));
      text.remove_prefix(end - 1);
    }
  }
  pieces.push_back(text);
  return pieces;
}

// Each piece is completed to a network of its own. If it then parses, and ends within the list of
// demands, the cut after it is a true one.
std::optional<std::set<Measure>> read_in_pieces(std::span<const std::string_view> pieces,
                                                v1::Network& network) {
  struct Part {
    v1::Network network;
    std::set<Measure> converted;
    // The fields besides the demands, a bit each. Absent after a fault.
    std::optional<std::uint64_t> others;
  };
  const std::uint64_t demands_bit =
      MessageFiller::bit_of(*v1::Network::descriptor()->FindFieldByName("demands"));
  std::vector<Part> parts(pieces.size());
  Team team(std::min(available_threads(), pieces.size()));
  std::vector<QuickParser> parsers(team.size());
  team.for_each(pieces.size(), [&](std::size_t i, std::size_t member) {
    MessageFiller filler(parts[i].network);
    if (parsers[member].parse(
            {i > 0 ? R"({"demands":[)" : "", pieces[i], i + 1 < pieces.size() ? "]}" : ""},
            filler)) {
      parts[i].converted = filler.converted();
      parts[i].others = filler.given_at_top() & ~demands_bit;
    }
  });
  const auto only_demands = [](const Part& part) { return part.others == 0; };
  const std::optional<std::uint64_t> before = parts.front().others;
  const std::optional<std::uint64_t> after = parts.back().others;
  if (!before || !after || (*before & *after) != 0 ||
      !std::all_of(parts.begin() + 1, parts.end() - 1, only_demands)) {
    return std::nullopt;
  }
  std::set<Measure> converted;
  std::vector<v1::Demand*> moved;
  for (Part& part : parts) {
    moved.resize(static_cast<std::size_t>(part.network.demands_size()));
    part.network.mutable_demands()->ExtractSubrange(0, part.network.demands_size(), moved.data());
    for (v1::Demand* demand : moved) {
      network.mutable_demands()->AddAllocated(demand);
    }
    network.MergeFrom(part.network);
    converted.merge(part.converted);
  }
  return converted;
}

}  // namespace

std::optional<std::set<Measure>> read_quickly(std::string_view text,
                                              google::protobuf::Message& message) {
  if (auto* network = dynamic_cast<v1::Network*>(&message)) {
    if (const std::vector<std::string_view> pieces = pieces_of(text); pieces.size() > 2) {
      if (std::optional<std::set<Measure>> converted = read_in_pieces(pieces, *network)) {
        return converted;
      }
    }
  }
  MessageFiller filler(message);
  return QuickParser().parse({text}, filler) ? std::optional(filler.converted()) : std::nullopt;
}

}  // namespace fluxo::formats
