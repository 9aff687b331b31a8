#pragma once

#include <string>

#include <pugixml.hpp>

#include "clients/formats/reading.h"

namespace fluxo::formats {

// A document parsed as XML. It borrows the document, and expands no entities but the predefined.
class Xml {
 public:
  // Throws an InputError if it is malformed, too large or nested too deeply.
  explicit Xml(const Document& document);

  pugi::xml_node root() const { return tree_.document_element(); }

  // Calls visit(child) for the children of this name. An error gets the file's name and the line.
  template <class Visit>
  void for_each(pugi::xml_node parent, const char* name, Visit visit) const {
    for (const pugi::xml_node child : parent.children(name)) {
      try {
        visit(child);
      } catch (const InputError& refusal) {
        throw error(child, refusal.what());
      }
    }
  }

  InputError error(pugi::xml_node node, std::string_view message) const;

 private:
  const Document* document_;
  pugi::xml_document tree_;
};

bool is_xml(const Document& document);

}  // namespace fluxo::formats
