#include "clients/formats/json/json_reader.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <limits>
#include <unordered_set>
#include <vector>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "clients/formats/text/numbers.h"
#include "clients/formats/text/words.h"

namespace fluxo::formats {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

// An iterator over text that lets its owner see how far the parser has read.
struct Cursor {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = const char&;

  const char** at;

  reference operator*() const { return **at; }
  Cursor& operator++() {
    ++*at;
    return *this;
  }
  bool operator==(const Cursor& other) const { return *at == *other.at; }
};

std::string_view expected_for(const FieldDescriptor& field) {
  switch (field.cpp_type()) {
    case FieldDescriptor::CPPTYPE_MESSAGE:
      return "an object";
    case FieldDescriptor::CPPTYPE_STRING:
      return "a string in double quotes";
    case FieldDescriptor::CPPTYPE_BOOL:
      return "true or false";
    case FieldDescriptor::CPPTYPE_INT32:
      return "a whole number";
    case FieldDescriptor::CPPTYPE_UINT32:
    case FieldDescriptor::CPPTYPE_UINT64:
      return "a whole number, 0 or more";
    case FieldDescriptor::CPPTYPE_ENUM:
      return "a name in double quotes";
    default:
      return "a number";
  }
}

bool is_number(const FieldDescriptor& field) {
  constexpr std::array kNumbers{FieldDescriptor::CPPTYPE_DOUBLE, FieldDescriptor::CPPTYPE_INT32,
                                FieldDescriptor::CPPTYPE_UINT32, FieldDescriptor::CPPTYPE_UINT64};
  return std::ranges::count(kNumbers, field.cpp_type()) > 0;
}

Measure measure_of(const FieldDescriptor& field) {
  if (field.name() == "capacity" || field.name() == "volume") {
    return Measure::kRate;
  }
  return field.name().ends_with("delay_ms") ? Measure::kDelay : Measure::kPlain;
}

template <class Integer>
bool is_exactly(double value) {
  return value == std::trunc(value) &&
         value >= static_cast<double>(std::numeric_limits<Integer>::min()) &&
         value < static_cast<double>(std::numeric_limits<Integer>::max()) + 1;
}

// Receives nlohmann's SAX events, and throws an InputError for those that the message has no place
// for. The depth of nesting is that of the message's type.
class Filler {
 public:
  explicit Filler(Message& root) : root_(&root) {}

  const std::set<Measure>& converted() const { return converted_; }

  bool null() {
    if (frames_.empty() || frames_.back().inside) {
      refuse("null");
    }
    return true;
  }
  bool boolean(bool value) {
    put(slot(FieldDescriptor::CPPTYPE_BOOL, value ? "true" : "false"), &Reflection::AddBool,
        &Reflection::SetBool, value);
    return true;
  }
  bool number_integer(std::int64_t value) { return number(static_cast<double>(value)); }
  bool number_unsigned(std::uint64_t value) { return number(static_cast<double>(value)); }
  bool number_float(double value, const std::string& /*text*/) { return number(value); }
  bool binary(nlohmann::json::binary_t& /*value*/) { refuse("binary data"); }

  bool string(std::string& value) {
    const auto [holder, wanted] = target();
    if (wanted != nullptr && is_number(*wanted)) {
      // Protobuf's JSON allows "1.5", and Fluxo's also "4G".
      if (const auto amount = amount_in(value, measure_of(*wanted), DecimalMark::kPoint);
          amount && amount->unit) {
        converted_.insert(measure_of(*wanted));
      }
      return number(parse_unchecked(wanted->name(), value, measure_of(*wanted)));
    }
    if (wanted != nullptr && wanted->enum_type() != nullptr) {
      put({holder, wanted}, &Reflection::AddEnumValue, &Reflection::SetEnumValue,
          enum_value(*wanted, value));
      return true;
    }
    put(slot(FieldDescriptor::CPPTYPE_STRING, "a string"), &Reflection::AddString,
        &Reflection::SetString, std::move(value));
    return true;
  }

  bool start_object(std::size_t /*size*/) {
    if (frames_.empty()) {
      frames_.push_back({root_});
    } else if (Frame& frame = frames_.back(); frame.field->is_map() && !frame.inside) {
      frame.inside = true;
      map_keys_.clear();
    } else {
      const auto [message, field] = slot(FieldDescriptor::CPPTYPE_MESSAGE, "an object");
      frames_.push_back({field->is_repeated()
                             ? message->GetReflection()->AddMessage(message, field)
                             : message->GetReflection()->MutableMessage(message, field)});
    }
    return true;
  }

  bool key(std::string& name) {
    Frame& frame = frames_.back();
    if (frame.inside) {
      start_map_entry(frame, name);
      return true;
    }
    frame.field = &field_named(frame, name);
    const std::uint64_t bit = std::uint64_t{1} << static_cast<unsigned>(frame.field->index());
    if ((frame.given & bit) != 0) {
      throw InputError(fmt::format("field {} is given twice", quote(name)));
    }
    if (const auto* choice = frame.field->real_containing_oneof()) {
      if (const auto* other =
              frame.message->GetReflection()->GetOneofFieldDescriptor(*frame.message, choice)) {
        throw InputError(
            fmt::format("{} and {} cannot be in one object", other->name(), quote(name)));
      }
    }
    frame.given |= bit;
    return true;
  }

  bool end_object() {
    if (!std::exchange(frames_.back().inside, false)) {
      frames_.pop_back();
    }
    return true;
  }

  bool start_array(std::size_t /*size*/) {
    if (frames_.empty() || frames_.back().inside || !frames_.back().field->is_repeated() ||
        frames_.back().field->is_map()) {
      refuse("a list");
    }
    frames_.back().inside = true;
    return true;
  }

  bool end_array() {
    frames_.back().inside = false;
    return true;
  }

  static bool parse_error(std::size_t /*offset*/, const std::string& /*token*/,
                          const nlohmann::json::exception& error) {
    throw InputError(json_fault(error.what()));
  }

  // The element being read, such as `arcs[3] ("a4"): `.
  std::string place() const {
    std::string place;
    for (std::size_t depth = 1; depth < frames_.size(); ++depth) {
      const Frame& parent = frames_[depth - 1];
      const Message& message = *frames_[depth].message;
      place += parent.field->name();
      if (parent.field->is_repeated()) {
        place += fmt::format(
            "[{}]", parent.message->GetReflection()->FieldSize(*parent.message, parent.field) - 1);
      }
      const FieldDescriptor* id = message.GetDescriptor()->FindFieldByName("id");
      if (id != nullptr && message.GetReflection()->HasField(message, id)) {
        place += fmt::format(" ({})", quote(message.GetReflection()->GetString(message, id)));
      }
      place += ": ";
    }
    return place;
  }

 private:
  struct Frame {
    Message* message = nullptr;
    // The field whose key came last, and whether its list or map is open.
    const FieldDescriptor* field = nullptr;
    bool inside = false;
    std::uint64_t given = 0;
  };
  using Slot = std::pair<Message*, const FieldDescriptor*>;

  using Reflection = google::protobuf::Reflection;

  template <class Setter, class Value>
  static void put(const Slot& slot, Setter add, Setter set, Value value) {
    const auto [message, field] = slot;
    (message->GetReflection()->*(field->is_repeated() ? add : set))(message, field,
                                                                    std::move(value));
  }

  static const FieldDescriptor& field_named(const Frame& frame, const std::string& name) {
    const auto& type =
        frame.field != nullptr ? *frame.field->containing_type() : *frame.message->GetDescriptor();
    // Fields most often come in their order.
    const int likely = frame.field != nullptr ? frame.field->index() + 1 : 0;
    for (int i = 0; i < type.field_count(); ++i) {
      const FieldDescriptor& field = *type.field((likely + i) % type.field_count());
      if (field.name() == name || field.json_name() == name) {
        return field;
      }
    }
    Suggestion suggestion(name);
    for (int i = 0; i < type.field_count(); ++i) {
      suggestion.consider(type.field(i)->name());
    }
    throw InputError(fmt::format("unknown field {}{}", quote(name), suggestion.hint()));
  }

  void start_map_entry(const Frame& frame, const std::string& key) {
    if (!map_keys_.insert(key).second) {
      throw InputError(fmt::format("{} has {} twice", frame.field->name(), quote(key)));
    }
    map_entry_ = frame.message->GetReflection()->AddMessage(frame.message, frame.field);
    map_entry_->GetReflection()->SetString(map_entry_, map_entry_->GetDescriptor()->map_key(), key);
  }

  // Where the next single value goes. Null where a list, a map or the root object has to start.
  Slot target() const {
    if (frames_.empty() || (frames_.back().field->is_repeated() && !frames_.back().inside)) {
      return {};
    }
    if (frames_.back().field->is_map()) {
      return {map_entry_, map_entry_->GetDescriptor()->map_value()};
    }
    return {frames_.back().message, frames_.back().field};
  }

  Slot slot(FieldDescriptor::CppType type, std::string_view found) const {
    const Slot slot = target();
    if (slot.second == nullptr || slot.second->cpp_type() != type) {
      refuse(found);
    }
    return slot;
  }

  bool number(double value) {
    const auto [message, field] = target();
    const auto is = [wanted = field](FieldDescriptor::CppType type) {
      return wanted != nullptr && wanted->cpp_type() == type;
    };
    if (is(FieldDescriptor::CPPTYPE_DOUBLE)) {
      put({message, field}, &Reflection::AddDouble, &Reflection::SetDouble, value);
    } else if (is(FieldDescriptor::CPPTYPE_INT32) && is_exactly<std::int32_t>(value)) {
      put({message, field}, &Reflection::AddInt32, &Reflection::SetInt32,
          static_cast<std::int32_t>(value));
    } else if (is(FieldDescriptor::CPPTYPE_UINT32) && is_exactly<std::uint32_t>(value)) {
      put({message, field}, &Reflection::AddUInt32, &Reflection::SetUInt32,
          static_cast<std::uint32_t>(value));
    } else if (is(FieldDescriptor::CPPTYPE_UINT64) && is_exactly<std::uint64_t>(value)) {
      put({message, field}, &Reflection::AddUInt64, &Reflection::SetUInt64,
          static_cast<std::uint64_t>(value));
    } else {
      refuse(fmt::format("{}", value));
    }
    return true;
  }

  [[noreturn]] void refuse(std::string_view found) const {
    if (frames_.empty()) {
      throw InputError(fmt::format("the file must hold an object, not {}", found));
    }
    const FieldDescriptor& field = *frames_.back().field;
    const FieldDescriptor* wanted = target().second;
    const std::string_view container = field.is_map() ? "an object" : "a list";
    throw InputError(fmt::format("{}{} must be {}, not {}", frames_.back().inside ? "each of " : "",
                                 field.name(),
                                 wanted != nullptr ? expected_for(*wanted) : container, found));
  }

  Message* root_;
  std::set<Measure> converted_;
  std::vector<Frame> frames_;
  Message* map_entry_ = nullptr;
  std::unordered_set<std::string> map_keys_;
};

}  // namespace

bool is_json(const Document& document) {
  const char first = Words(document).peek().front();
  return first == '{' || first == '[';
}

std::set<Measure> read_json(const Document& document, Message& message) {
  const char* at = document.text.data();
  const char* end = at + document.text.size();
  Filler filler(message);
  try {
    nlohmann::json::sax_parse(Cursor{&at}, Cursor{&end}, &filler);
  } catch (const InputError& error) {
    const bool cut_off = at == end && std::string_view(error.what()).starts_with("bad JSON");
    // The parser has read one character past a number.
    const auto offset = static_cast<std::size_t>(at - document.text.data()) - 1;
    throw document.error(document.line_at(offset),
                         filler.place() + error.what() + (cut_off ? "; is the file cut off?" : ""));
  }
  return filler.converted();
}

int enum_value(const FieldDescriptor& field, const std::string& text) {
  const google::protobuf::EnumDescriptor& type = *field.enum_type();
  const std::string& none = type.value(0)->name();
  std::string full = none.substr(0, none.rfind('_') + 1);
  for (const char c : text) {
    full +=
        c == '-' || c == ' ' ? '_' : static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
  }
  std::string choices;
  for (int i = 0; i < type.value_count(); ++i) {
    const google::protobuf::EnumValueDescriptor& value = *type.value(i);
    if (value.name() == text || value.name() == full) {
      return value.number();
    }
    if (i > 0) {
      choices.append(i > 1 ? ", " : "").append(value.name());
    }
  }
  throw InputError(fmt::format("{} must be one of {}, not {}", field.name(), choices, quote(text)));
}

std::string json_fault(std::string_view cause) {
  const std::size_t dash = cause.find(" - ");
  cause.remove_prefix(dash == std::string_view::npos ? cause.find("] ") + 2 : dash + 3);
  return "bad JSON: " + printable(cause.substr(0, cause.find("; last read")));
}

}  // namespace fluxo::formats
