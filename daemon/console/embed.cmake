# Writes OUTPUT, which defines console_asset() for the files in FOLDER.
file(GLOB names RELATIVE "${FOLDER}" "${FOLDER}/*")
set(cases "")
foreach(name IN LISTS names)
  file(READ "${FOLDER}/${name}" bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  string(APPEND cases "  if (name == \"${name}\") return \"${bytes}\";\n")
endforeach()
file(WRITE "${OUTPUT}" "#include \"daemon/console/assets.h\"
std::optional<std::string_view> fluxo::console_asset(std::string_view name) {
${cases}  return std::nullopt;
}
")
