#include "clients/formats/json/json_tree.h"

#include <sstream>

#include <fmt/format.h>

#include "clients/formats/json/json_reader.h"

namespace fluxo::formats {
namespace {

// The tree takes many times the text's size.
constexpr std::size_t kMostTreeBytes = std::size_t{256} << 20U;
constexpr std::size_t kMostJsonValues = 20'000'000;
constexpr std::size_t kDeepestJson = 64;

// Receives nlohmann's SAX events, and ends the parse once it knows the kind or has passed a limit.
class Survey : public nlohmann::json_sax<Json> {
 public:
  enum class Aim : std::uint8_t { kKind, kKeys, kLimits };

  explicit Survey(Aim aim) : aim_(aim) {}

  JsonKind kind() const { return kind_; }
  bool has_only_other_keys() const { return other_keys_ && !own_keys_; }
  const std::set<std::string>& top_keys() const { return top_keys_; }
  // Empty if it has found no fault.
  const std::string& fault() const { return fault_; }

  bool null() override { return count(); }
  bool boolean(bool /*value*/) override { return count(); }
  bool number_integer(number_integer_t /*value*/) override { return count(); }
  bool number_unsigned(number_unsigned_t /*value*/) override { return count(); }
  bool number_float(number_float_t /*value*/, const string_t& /*text*/) override { return count(); }
  bool string(string_t& /*value*/) override { return count(); }
  bool binary(binary_t& /*value*/) override { return count(); }
  bool start_object(std::size_t /*size*/) override { return open(); }
  bool end_object() override { return close(); }
  bool start_array(std::size_t /*size*/) override { return open(); }
  bool end_array() override { return close(); }

  bool key(string_t& name) override {
    if (aim_ == Aim::kKeys && depth_ == 1) {
      top_keys_.insert(name);
    }
    if (aim_ != Aim::kKind) {
      return true;
    }
    other_keys_ = other_keys_ || name != "name";
    if (depth_ > 1 || name == "name") {
      return true;
    }
    if (name == "directed" || name == "multigraph" || name == "graph" || name == "links" ||
        name == "edges" || name == "elements") {
      kind_ = JsonKind::kNodeLink;
    } else if (name == "ted") {
      kind_ = JsonKind::kFrr;
    } else if (name != "arcs" && name != "demands") {
      Suggestion meant(name);
      for (const char* own : {"arcs", "demands", "nodes"}) {
        meant.consider(own);
      }
      own_keys_ = own_keys_ || name == "nodes" || !meant.hint().empty();
      return true;
    }
    return false;
  }

  bool parse_error(std::size_t /*offset*/, const std::string& /*token*/,
                   const Json::exception& error) override {
    fault_ = json_fault(error.what());
    return false;
  }

 private:
  bool count() {
    if (++values_ > kMostJsonValues) {
      fault_ = "this kind of JSON may have at most 20 million values";
    }
    return fault_.empty();
  }

  bool open() {
    if (++depth_ > kDeepestJson) {
      fault_ = fmt::format("JSON may be nested at most {} deep", kDeepestJson);
    }
    return count();
  }

  bool close() {
    --depth_;
    return true;
  }

  Aim aim_;
  JsonKind kind_ = JsonKind::kNative;
  bool own_keys_ = false;
  bool other_keys_ = false;
  std::set<std::string> top_keys_;
  std::string fault_;
  std::size_t depth_ = 0;
  std::size_t values_ = 0;
};

}  // namespace

JsonKind kind_of_json(const Document& document) {
  Survey survey(Survey::Aim::kKind);
  const bool no_key_tells =
      Json::sax_parse(document.text, &survey, Json::input_format_t::json, false);
  return no_key_tells && survey.has_only_other_keys() ? JsonKind::kForeign : survey.kind();
}

std::set<std::string> top_keys(const Document& document) {
  Survey survey(Survey::Aim::kKeys);
  Json::sax_parse(document.text, &survey, Json::input_format_t::json, false);
  return survey.top_keys();
}

std::vector<Json> parse_json_values(const Document& document) {
  if (document.text.size() > kMostTreeBytes) {
    throw InputError(document.name + ": this kind of JSON may have at most 256 MiB");
  }
  Survey survey(Survey::Aim::kLimits);
  std::vector<Json> values;
  std::istringstream stream(document.text);
  while (!(stream >> std::ws).eof()) {
    const auto start = stream.tellg();
    if (stream.peek() != '{' ||
        !Json::sax_parse(stream, &survey, Json::input_format_t::json, false)) {
      const bool at_end = stream.eof();
      stream.clear();
      throw document.error(document.line_at(static_cast<std::size_t>(stream.tellg())),
                           (survey.fault().empty() ? "an object must start here" : survey.fault()) +
                               (at_end ? "; is the file cut off?" : ""));
    }
    stream.clear();
    stream.seekg(start) >> values.emplace_back();
  }
  return values;
}

const Json& member(const Json& object, const char* key) {
  static const Json null;
  const auto found = object.find(key);
  return found == object.end() ? null : *found;
}

std::string text_of(std::string_view field, const Json& value) {
  if (value.is_string() || value.is_null()) {
    return value.is_null() ? "" : value.get<std::string>();
  }
  if (!value.is_number()) {
    throw InputError(fmt::format("{} must be a number or a string, not {}", printable(field),
                                 value.type_name()));
  }
  return value.dump();
}

}  // namespace fluxo::formats
