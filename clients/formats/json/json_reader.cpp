#include "clients/formats/json/json_reader.h"

#include <cctype>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "clients/formats/json/message_filler.h"
#include "clients/formats/json/quick_reader.h"
#include "clients/formats/text/words.h"

namespace fluxo::formats {
namespace {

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

// Hands nlohmann's SAX events to a filler.
struct FillerEvents {
  MessageFiller* filler;

  bool null() const { return pass(&MessageFiller::null); }
  bool boolean(bool value) const { return pass(&MessageFiller::boolean, value); }
  bool number_integer(std::int64_t value) const { return number(static_cast<double>(value)); }
  bool number_unsigned(std::uint64_t value) const { return number(static_cast<double>(value)); }
  bool number_float(double value, const std::string& /*text*/) const { return number(value); }
  bool number(double value) const { return pass(&MessageFiller::number, value); }
  bool string(std::string& value) const { return pass(&MessageFiller::string, value); }
  bool start_object(std::size_t /*size*/) const { return pass(&MessageFiller::start_object); }
  bool key(std::string& name) const { return pass(&MessageFiller::key, name); }
  bool end_object() const { return pass(&MessageFiller::end_object); }
  bool start_array(std::size_t /*size*/) const { return pass(&MessageFiller::start_array); }
  bool end_array() const { return pass(&MessageFiller::end_array); }
  // Text has none.
  static bool binary(nlohmann::json::binary_t& /*value*/) { return false; }

  static bool parse_error(std::size_t /*offset*/, const std::string& /*token*/,
                          const nlohmann::json::exception& error) {
    throw InputError(json_fault(error.what()));
  }

  template <class Event, class... Value>
  bool pass(Event event, const Value&... value) const {
    (filler->*event)(value...);
    return true;
  }
};

// Several times slower, but its errors name the line and the cause.
void fill_with_care(const Document& document, MessageFiller& filler) {
  const char* at = document.text.data();
  const char* end = at + document.text.size();
  FillerEvents events{&filler};
  try {
    nlohmann::json::sax_parse(Cursor{&at}, Cursor{&end}, &events);
  } catch (const InputError& error) {
    const bool cut_off = at == end && std::string_view(error.what()).starts_with("bad JSON");
    // The parser has read one character past a number.
    const auto offset = static_cast<std::size_t>(at - document.text.data()) - 1;
    throw document.error(document.line_at(offset),
                         filler.place() + error.what() + (cut_off ? "; is the file cut off?" : ""));
  }
}

}  // namespace

bool is_json(const Document& document) {
  const char first = Words(document).peek().front();
  return first == '{' || first == '[';
}

std::set<Measure> read_json(const Document& document, google::protobuf::Message& message) {
  if (std::optional<std::set<Measure>> converted = read_quickly(document.text, message)) {
    return std::move(*converted);
  }
  message.Clear();
  MessageFiller filler(message);
  fill_with_care(document, filler);
  return filler.converted();
}

int enum_value(const google::protobuf::FieldDescriptor& field, const std::string& text) {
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
