#include "clients/formats/text/xml.h"

#include <algorithm>

#include "clients/formats/text/words.h"

namespace fluxo::formats {
namespace {

// The tree takes many times the text's size.
constexpr std::size_t kMostXmlBytes = std::size_t{256} << 20U;
constexpr std::size_t kMostXmlTags = 10'000'000;
constexpr int kDeepestXml = 64;

struct DepthCheck : pugi::xml_tree_walker {
  pugi::xml_node too_deep;

  bool for_each(pugi::xml_node& node) override {
    too_deep = node;
    return depth() < kDeepestXml;
  }
};

}  // namespace

bool is_xml(const Document& document) {
  return Words(document).peek().starts_with('<');
}

Xml::Xml(const Document& document) : document_(&document) {
  const std::string& text = document.text;
  if (text.size() > kMostXmlBytes ||
      static_cast<std::size_t>(std::ranges::count(text, '<')) > kMostXmlTags) {
    throw InputError(document.name + ": XML may have at most 256 MiB and 10 million tags");
  }
  const pugi::xml_parse_result result = tree_.load_buffer(
      text.data(), text.size(), pugi::parse_default | pugi::parse_trim_pcdata, pugi::encoding_utf8);
  if (!result) {
    const auto offset = static_cast<std::size_t>(result.offset);
    throw document.error(document.line_at(offset),
                         fmt::format("bad XML: {}{}", result.description(),
                                     offset + 2 >= text.size() ? "; is the file cut off?" : ""));
  }
  if (DepthCheck check; !tree_.traverse(check)) {
    throw error(check.too_deep, fmt::format("XML may be nested at most {} deep", kDeepestXml));
  }
}

InputError Xml::error(pugi::xml_node node, std::string_view message) const {
  return document_->error(document_->line_at(static_cast<std::size_t>(node.offset_debug())),
                          message);
}

}  // namespace fluxo::formats
