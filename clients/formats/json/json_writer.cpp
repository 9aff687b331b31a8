#include "clients/formats/json/json_writer.h"

#include <algorithm>
#include <iterator>
#include <stdexcept>
#include <vector>

#include <fmt/core.h>

#include "solver/model/input_error.h"

namespace fluxo::formats {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using google::protobuf::Reflection;

constexpr int kSingular = -1;
constexpr int kInline = -1;

// An empty list is written, unless it is one that only other kinds of route call for. A release
// that lacks such a list would refuse the file.
bool left_out(const Message& message, const FieldDescriptor& field) {
  const Reflection& reflection = *message.GetReflection();
  if (field.is_repeated()) {
    return (field.name() == "parts" || field.name().ends_with("segments") ||
            field.name() == "survive") &&
           reflection.FieldSize(message, &field) == 0;
  }
  return field.has_presence() && !reflection.HasField(message, &field);
}

class Writer {
 public:
  // `depth` is the indentation level, or kInline.
  void object(const Message& message, int depth) {
    const int inner = deeper(depth);
    bool first = true;
    out_ += '{';
    for (int i = 0; i < message.GetDescriptor()->field_count(); ++i) {
      const FieldDescriptor& field = *message.GetDescriptor()->field(i);
      if (left_out(message, field)) {
        continue;
      }
      separate(first, inner);
      string(field.name());
      out_ += ": ";
      if (field.is_map()) {
        map(message, field);
      } else if (field.is_repeated()) {
        list(message, field, field.message_type() != nullptr ? inner : kInline);
      } else {
        value(message, field, kSingular, inner);
      }
    }
    close('}', first ? kInline : depth);
  }

  std::string text() && { return std::move(out_ += '\n'); }

 private:
  static int deeper(int depth) { return depth == kInline ? kInline : depth + 1; }

  void new_line(int depth) { out_.append("\n").append(2 * static_cast<std::size_t>(depth), ' '); }

  void separate(bool& first, int depth) {
    if (!std::exchange(first, false)) {
      out_ += depth == kInline ? ", " : ",";
    }
    if (depth != kInline) {
      new_line(depth);
    }
  }

  void close(char bracket, int depth) {
    if (depth != kInline) {
      new_line(depth);
    }
    out_ += bracket;
  }

  void list(const Message& message, const FieldDescriptor& field, int depth) {
    bool first = true;
    out_ += '[';
    for (int i = 0; i < message.GetReflection()->FieldSize(message, &field); ++i) {
      separate(first, deeper(depth));
      value(message, field, i, kInline);
    }
    close(']', first ? kInline : depth);
  }

  void map(const Message& message, const FieldDescriptor& field) {
    std::vector<std::pair<std::string, const Message*>> entries;
    for (int i = 0; i < message.GetReflection()->FieldSize(message, &field); ++i) {
      const Message& entry = message.GetReflection()->GetRepeatedMessage(message, &field, i);
      entries.emplace_back(entry.GetReflection()->GetString(entry, field.message_type()->map_key()),
                           &entry);
    }
    std::ranges::sort(entries);
    bool first = true;
    out_ += '{';
    for (const auto& [key, entry] : entries) {
      separate(first, kInline);
      string(key);
      out_ += ": ";
      value(*entry, *field.message_type()->map_value(), kSingular, kInline);
    }
    out_ += '}';
  }

  void value(const Message& message, const FieldDescriptor& field, int item, int depth) {
    const Reflection& get = *message.GetReflection();
    const auto out = std::back_inserter(out_);
    const auto read = [&](auto singular, auto repeated) {
      return item == kSingular ? (get.*singular)(message, &field)
                               : (get.*repeated)(message, &field, item);
    };
    switch (field.cpp_type()) {
      case FieldDescriptor::CPPTYPE_MESSAGE:
        object(item == kSingular ? get.GetMessage(message, &field)
                                 : get.GetRepeatedMessage(message, &field, item),
               depth);
        break;
      case FieldDescriptor::CPPTYPE_STRING:
        string(read(&Reflection::GetString, &Reflection::GetRepeatedString));
        break;
      case FieldDescriptor::CPPTYPE_ENUM:
        string(read(&Reflection::GetEnum, &Reflection::GetRepeatedEnum)->name());
        break;
      case FieldDescriptor::CPPTYPE_DOUBLE:
        fmt::format_to(out, "{}", read(&Reflection::GetDouble, &Reflection::GetRepeatedDouble));
        break;
      case FieldDescriptor::CPPTYPE_BOOL:
        fmt::format_to(out, "{}", read(&Reflection::GetBool, &Reflection::GetRepeatedBool));
        break;
      case FieldDescriptor::CPPTYPE_INT32:
        fmt::format_to(out, "{}", read(&Reflection::GetInt32, &Reflection::GetRepeatedInt32));
        break;
      case FieldDescriptor::CPPTYPE_UINT32:
        fmt::format_to(out, "{}", read(&Reflection::GetUInt32, &Reflection::GetRepeatedUInt32));
        break;
      case FieldDescriptor::CPPTYPE_UINT64:  // Protobuf's JSON quotes 64-bit integers
        fmt::format_to(out, "\"{}\"", read(&Reflection::GetUInt64, &Reflection::GetRepeatedUInt64));
        break;
      default:
        throw std::logic_error("no JSON form for " + field.full_name());
    }
  }

  void string(std::string_view text) {
    const auto plain = [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; };
    out_ += '"';
    if (std::ranges::all_of(text, plain)) {
      out_ += text;
    } else {
      std::string escaped;
      for (const char c : text) {
        escaped.append(c == '"' || c == '\\' ? 1 : 0, '\\').push_back(c);
      }
      out_ += printable(escaped);
    }
    out_ += '"';
  }

  std::string out_;
};

}  // namespace

std::string to_json(const Message& message, JsonLayout layout) {
  Writer writer;
  writer.object(message, layout == JsonLayout::kOneLine ? kInline : 0);
  return std::move(writer).text();
}

}  // namespace fluxo::formats
