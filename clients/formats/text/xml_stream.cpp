#include "clients/formats/text/xml_stream.h"

#include <exception>

#include <expat.h>
#include <fmt/format.h>

#include "solver/model/input_error.h"

namespace fluxo::formats {
namespace {

constexpr std::size_t kDeepestStream = 64;
// Expat holds an unfinished tag, and parses it anew with each piece. A cell's text is far shorter.
constexpr std::size_t kMostBytesBetweenTags = std::size_t{4} << 20U;

std::string_view without_prefix(std::string_view name) {
  return name.substr(name.find(':') + 1);
}

class XmlStream {
 public:
  XmlStream(std::string_view name, const XmlEvents& events)
      : parser_(XML_ParserCreate(nullptr), XML_ParserFree), name_(name), events_(&events) {
    if (!parser_) {
      throw std::bad_alloc();
    }
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), call<&XmlStream::open>, call<&XmlStream::close>);
    XML_SetCharacterDataHandler(parser_.get(), call<&XmlStream::add_text>);
    XML_SetStartDoctypeDeclHandler(parser_.get(), call<&XmlStream::refuse_doctype>);
  }

  // An empty piece is the end.
  void parse(std::string_view piece) {
    since_tag_ += piece.size();
    if (since_tag_ > kMostBytesBetweenTags) {
      throw fault("a tag or a text is longer than 4 MiB");
    }
    const XML_Status status = XML_Parse(parser_.get(), piece.data(), static_cast<int>(piece.size()),
                                        piece.empty() ? 1 : 0);
    if (thrown_) {
      std::rethrow_exception(thrown_);
    }
    if (status != XML_STATUS_OK) {
      throw fault(XML_ErrorString(XML_GetErrorCode(parser_.get())));
    }
  }

 private:
  // No exception may pass through Expat, which is C.
  template <auto kMethod, class... Arguments>
  static void call(void* self, Arguments... arguments) {
    XmlStream& stream = *static_cast<XmlStream*>(self);
    try {
      if (!stream.thrown_) {
        (stream.*kMethod)(arguments...);
      }
    } catch (...) {
      stream.thrown_ = std::current_exception();
      XML_StopParser(stream.parser_.get(), XML_FALSE);
    }
  }

  void open(const char* name, const char** attributes) {
    if (open_.size() > kDeepestStream) {
      throw fault(fmt::format("it may be nested at most {} deep", kDeepestStream));
    }
    if (events_->open) {
      events_->open({without_prefix(name), open_.back(), attributes});
    }
    open_.emplace_back(without_prefix(name));
    pass_tag();
  }

  void close(const char* name) {
    open_.pop_back();
    if (events_->close) {
      events_->close(without_prefix(name), open_.back(), text_);
    }
    pass_tag();
  }

  void add_text(const char* text, int size) { text_.append(text, static_cast<std::size_t>(size)); }

  void refuse_doctype(const char* /*name*/, const char* /*system*/, const char* /*id*/,
                      int /*inner*/) {
    throw fault("it may not declare a document type");
  }

  void pass_tag() {
    text_.clear();
    since_tag_ = 0;
  }

  InputError fault(std::string_view cause) const {
    return InputError(fmt::format("bad XML in {}: {}; save the file again", quote(name_), cause));
  }

  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_;
  std::string_view name_;
  const XmlEvents* events_;
  // The first stands for the parent of the root.
  std::vector<std::string> open_{""};
  std::string text_;
  std::size_t since_tag_ = 0;
  std::exception_ptr thrown_;
};

}  // namespace

std::string_view XmlTag::operator[](std::string_view attribute) const {
  for (const char** pair = attributes; *pair != nullptr; pair += 2) {
    const std::string_view found = pair[0];
    if (without_prefix(found) == attribute && !found.starts_with("xmlns:")) {
      return pair[1];
    }
  }
  return {};
}

void stream_xml(ZipArchive& archive, const std::string& name, const XmlEvents& events) {
  XmlStream stream(name, events);
  archive.read(name, [&](std::string_view piece) { stream.parse(piece); });
  stream.parse("");
}

}  // namespace fluxo::formats
